// A valid model and payoff of every kind.
import { payoffs as singleAsset } from '../pricing/payoffs.js';
import { blackScholes, heston } from '../support.js';

const jumps = { intensity: 0.5, mean: -0.1, volatility: 0.2 };
const curve = { times: [0.5, 2], values: [0.2, 0.25] };
const reverting = { x0: 100, kappa: 1, theta: 95, rate: 0.01 };

export const models = {
  'black-scholes': blackScholes,
  curves: {
    ...blackScholes,
    rate: { ...curve, values: [0.01, 0.03] },
    volatility: curve,
    cashDividends: [{ time: 0.4, amount: 2 }],
  },
  heston,
  merton: { ...blackScholes, kind: 'merton', jumps },
  bates: { ...heston, kind: 'bates', jumps },
  'local-volatility': {
    kind: 'local-volatility',
    spot: 100,
    rate: 0.02,
    surface: {
      times: [0, 1],
      spots: [80, 120],
      volatilities: [
        [0.3, 0.2],
        [0.25, 0.2],
      ],
    },
  },
  'multi-black-scholes': {
    kind: 'multi-black-scholes',
    rate: 0.02,
    assets: [
      { spot: 100, volatility: 0.2 },
      { spot: 90, volatility: 0.3, dividend: 0.01 },
    ],
    correlation: [
      [1, 0.4],
      [0.4, 1],
    ],
  },
  'multi-asset': {
    kind: 'multi-asset',
    rate: 0.02,
    assets: [
      { name: 'A', model: blackScholes, quanto: { volatility: 0.1, correlation: 0.3 } },
      { name: 'B', model: heston },
    ],
    correlation: [
      [1, 0.4],
      [0.4, 1],
    ],
  },
  brownian: { kind: 'brownian', x0: 100, drift: 1, sigma: 20 },
  'ornstein-uhlenbeck': { kind: 'ornstein-uhlenbeck', ...reverting, sigma: 20 },
  cir: { kind: 'cir', ...reverting, sigma: 2 },
  sde: {
    kind: 'sde',
    parameters: { nu: 2 },
    state: { S: { initial: 100, drift: '0', diffusion: 'nu * sqrt(abs(S))' } },
  },
};

const terms = { type: 'put', strike: 100, maturity: 1 };

export const payoffs = {
  ...singleAsset,
  spread: { kind: 'spread', ...terms, strike: 5 },
  basket: { kind: 'basket', ...terms, of: 'min', weights: [1, 1.1] },
  script: {
    kind: 'script',
    maturity: 1,
    parameters: { coupon: 2 },
    events: [{ at: 2, do: 'if (t > 0.7) pay(coupon)' }],
  },
};
