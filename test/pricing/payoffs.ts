// One payoff of each shape that a single asset allows.
const terms = { type: 'call', strike: 100, maturity: 1 };

export const payoffs = {
  european: { kind: 'european', ...terms },
  digital: { kind: 'digital', ...terms, pays: 'asset' },
  asian: { kind: 'asian', ...terms, average: 'arithmetic', fixings: 6, pastFixings: [95] },
  'continuous asian': {
    kind: 'asian',
    ...terms,
    strike: 'floating',
    average: 'arithmetic',
    fixings: 'continuous',
  },
  'geometric asian': {
    kind: 'asian',
    ...terms,
    type: 'put',
    average: 'geometric',
    fixings: 'continuous',
  },
  barrier: {
    kind: 'barrier',
    ...terms,
    barrier: 90,
    knock: 'down-out',
    monitoring: 'continuous',
    rebate: 2,
  },
  'discrete barrier': {
    kind: 'barrier',
    ...terms,
    barrier: 115,
    knock: 'up-in',
    monitoring: [0.3, 0.5, 1],
    rebate: 1,
  },
  touch: { kind: 'touch', barrier: 115, direction: 'up', monitoring: 4, maturity: 1 },
  lookback: { kind: 'lookback', ...terms, strike: 'floating', monitoring: 'continuous' },
  'discrete lookback': { kind: 'lookback', ...terms, monitoring: 5, pastExtreme: 104 },
};
