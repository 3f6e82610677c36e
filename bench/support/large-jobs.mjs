// Jobs at and past the limits, each as [function, job].
import { readFileSync } from 'node:fs';

const risk = JSON.parse(readFileSync(new URL('../yardstick/risk.json', import.meta.url), 'utf8'));
const surface = { ...risk['local-surface'], greeks: ['all'] };

const market = { spot: 100, rate: 0.05 };
export const blackScholes = { kind: 'black-scholes', ...market, volatility: 0.2 };
export const heston = {
  kind: 'heston',
  ...market,
  v0: 0.04,
  kappa: 1.5,
  theta: 0.04,
  xi: 0.6,
  rho: -0.7,
};
export const call = { kind: 'european', type: 'call', strike: 100, maturity: 1 };
export const asian = (fixings) => ({ ...call, kind: 'asian', average: 'arithmetic', fixings });
const american = (exercises) => ({ ...call, kind: 'american', type: 'put', exercises });
const basket = (count) => ({ ...call, kind: 'basket', of: 'sum', strike: 100 * count });
const range = (length, entry) => Array.from({ length }, (_, i) => entry(i));

const assets = (volatilities) => ({
  kind: 'multi-black-scholes',
  rate: 0.03,
  assets: volatilities.map((volatility) => ({ spot: 100, volatility })),
  correlation: volatilities.map((_, i) => volatilities.map((_, j) => (i === j ? 1 : 0.5))),
});
const fifty = assets(range(50, (i) => 0.2 + 0.002 * i));

const worst = 'min(S[0], S[1], S[2])';
/** A worst-of autocallable on three assets, with a daily knock-in. */
export const note = {
  model: assets([0.2, 0.233, 0.267]),
  payoff: {
    kind: 'script',
    maturity: 2,
    state: { alive: 1, hit: 0 },
    events: [
      { at: 504, do: `if (${worst} < 70) hit = 1` },
      {
        at: 8,
        do: `if (alive && ${worst} >= 75) pay(2); if (alive && ${worst} >= 100) { pay(100); alive = 0 }`,
      },
      { at: [2], do: `if (alive) pay(hit ? min(100, ${worst}) : 100)` },
    ],
  },
  paths: 65_536,
};

const paths = 1024;
const book = (count, payoff = call) => ({
  model: blackScholes,
  payoffs: range(count, (i) => ({ ...payoff, strike: 80 + (40 * i) / count })),
  paths,
});

export const AT_THE_LIMITS = {
  '100,000 steps of Heston': ['price', { model: heston, payoff: call, steps: 1e5, paths }],
  '100,000 fixings': ['price', { model: blackScholes, payoff: asian(1e5), paths }],
  '100,000 steps, simulated': ['simulate', { model: heston, maturity: 1, steps: 1e5, paths: 256 }],
  '5,000 exercise dates': ['price', { model: blackScholes, payoff: american(5000), paths }],
  'a default American': ['price', { model: blackScholes, payoff: american(undefined) }],
  'a book of 5,000': ['priceBook', book(5000)],
  'the Greeks of 50 assets': ['greeks', { model: fifty, payoff: basket(50), paths: 16_384 }],
  '100,000 fixings, to a tolerance': [
    'price',
    { model: blackScholes, payoff: asian(1e5), tolerance: 0.1 },
  ],
  'the note, to a tolerance': ['price', { ...note, paths: undefined, tolerance: 0.05 }],
  'the Greeks of the note': ['greeks', { ...note, paths: 8192 }],
  'all Greeks of the note': ['greeks', { ...note, greeks: ['all'], paths: 8192 }],
  'all Greeks of a local surface': ['greeks', { ...surface, paths: 8192 }],
};

const knockOut = { ...call, kind: 'barrier', barrier: 130, knock: 'up-out' };
const longNote = {
  model: note.model,
  payoff: {
    ...note.payoff,
    events: note.payoff.events.with(0, { ...note.payoff.events[0], at: 20_000 }),
  },
};
/** More that take much of the heap. */
export const HUNGRY = {
  '2,000 steps of 50 assets': [
    'price',
    { model: fifty, payoff: basket(50), steps: 2000, paths: 2048 },
  ],
  '100,000 dates of a barrier': [
    'price',
    { model: heston, payoff: { ...knockOut, monitoring: 1e5 }, paths: 2048 },
  ],
  'the Greeks of 50,000 fixings': ['greeks', { model: heston, payoff: asian(5e4), paths: 256 }],
  'all Greeks of a local surface, in 10,000 steps': ['greeks', { ...surface, steps: 1e4, paths }],
  'all Greeks of a note with 20,000 dates': [
    'greeks',
    { ...longNote, greeks: ['all'], paths: 2048 },
  ],
  'that note, to a tolerance': ['price', { ...longNote, tolerance: 0.5 }],
  'a book of 10,000 weekly Asians': ['priceBook', { ...book(10_000, asian(52)), paths: 2048 }],
  'a book of 10,000 under Heston': ['priceBook', { ...book(10_000), model: heston, paths: 2048 }],
};

const YEAR = { from: '2027-01-04', to: '2028-01-04', every: 'business-day', calendar: 'NYSE' };

export const PAST_THE_LIMITS = {
  '100,001 steps': ['price', { model: heston, payoff: call, steps: 100_001 }],
  '100,000 steps and as many other dates': [
    'price',
    { model: heston, payoff: asian(99_999), steps: 1e5 },
  ],
  '100,000 steps of 50 assets': ['price', { model: fifty, payoff: basket(50), steps: 1e5 }],
  '100,000 steps of 50 assets, simulated': [
    'simulate',
    { model: fifty, maturity: 1, steps: 1e5, paths: 1 },
  ],
  '100,000 exercise dates': ['price', { model: heston, payoff: american(1e5) }],
  'a book of 10,001': ['priceBook', book(10_001)],
  'a book of 5,000 daily Asians': ['priceBook', book(5000, asian(252))],
  'a book of 5,000 Asians on business days': [
    'priceBook',
    { today: YEAR.from, ...book(5000, { ...asian(YEAR), maturity: YEAR.to }) },
  ],
  'the Greeks of 3,000 notes': [
    'greeks',
    { model: note.model, payoffs: range(3000, () => note.payoff) },
  ],
  'a script of 20,000 dates on 50 assets': [
    'price',
    { model: fifty, payoff: { ...note.payoff, events: [{ at: 20_000, do: 'pay(S[0])' }] } },
  ],
  '30 years of Heston, in 1 core-second': [
    'price',
    { model: heston, payoff: { ...call, maturity: 30 }, paths: 1e8 },
    { maxCoreSeconds: 1 },
  ],
  '100,000 steps, in 1 core-second': [
    'price',
    { model: heston, payoff: call, steps: 1e5 },
    { maxCoreSeconds: 1 },
  ],
  '5,000 exercise dates, in 1 core-second': [
    'price',
    { model: heston, payoff: american(5000) },
    { maxCoreSeconds: 1 },
  ],
  'a book of 5,000, in 1 core-second': [
    'priceBook',
    { ...book(5000), paths: 1e8 },
    { maxCoreSeconds: 1 },
  ],
  "the note's Greeks, in 1 core-second": ['greeks', { ...note, paths: 1e7 }, { maxCoreSeconds: 1 }],
};

export const GROWING = Object.fromEntries(
  [500, 5000, 50_000].map((n) => [
    `${n} fixings`,
    ['priceSync', { model: heston, payoff: asian(n), paths }],
  ]),
);
