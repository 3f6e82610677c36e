// What a step of each model costs through the public `price`, on one thread.
import { price } from 'pathwise';
import { printTable, seconds } from '../support/measure.mjs';

const market = { spot: 100, rate: 0.05 };
const variance = { v0: 0.04, kappa: 1.5, theta: 0.04, xi: 0.6, rho: -0.7 };
const jumps = { intensity: 1, mean: -0.1, volatility: 0.15 };
const spots = Array.from({ length: 50 }, (_, i) => 10 * (i + 1));
const volatilities = [2, 2.5].map((scale) => spots.map((spot) => scale / Math.sqrt(spot)));
const local = {
  kind: 'local-volatility',
  ...market,
  surface: { times: [0, 1], spots, volatilities },
};
const assets = Array.from({ length: 100 }, () => ({ spot: 1, volatility: 0.2 }));
const correlation = assets.map((_, i) => assets.map((_, j) => (i === j ? 1 : 0.5)));
const named = (models) => ({
  kind: 'multi-asset',
  rate: 0.05,
  assets: models.map((model, i) => ({ name: `A${i}`, model })),
  correlation: correlation.slice(0, models.length).map((row) => row.slice(0, models.length)),
});
const call = { kind: 'european', type: 'call', strike: 100, maturity: 1 };

const jobs = {
  'black-scholes': { model: { kind: 'black-scholes', ...market, volatility: 0.2 } },
  'ornstein-uhlenbeck': {
    model: { kind: 'ornstein-uhlenbeck', x0: 100, kappa: 1, theta: 100, sigma: 20 },
  },
  merton: { model: { kind: 'merton', ...market, volatility: 0.2, jumps } },
  bates: { model: { kind: 'bates', ...market, ...variance, jumps } },
  'local-volatility, runge-kutta': { model: local },
  'local-volatility, log-euler': { model: local, scheme: 'log-euler' },
  'multi-black-scholes, 100 assets': {
    model: { kind: 'multi-black-scholes', rate: 0.05, assets, correlation },
    payoff: { ...call, kind: 'basket', of: 'sum' },
    steps: 1,
  },
  'multi-asset, 100 black-scholes': {
    model: named(assets.map((asset) => ({ kind: 'black-scholes', rate: 0.05, ...asset }))),
    payoff: { ...call, kind: 'basket', of: 'sum' },
    steps: 1,
  },
  'multi-asset, 3 local-volatility': {
    model: named([local, local, local]),
    payoff: { ...call, kind: 'basket', of: 'min' },
  },
};

const rows = [];
for (const [name, fields] of Object.entries(jobs)) {
  const job = { payoff: call, steps: 32, paths: 2 ** 18, varianceReduction: 'none', ...fields };
  const time = await seconds(() => price(job, { threads: 1 }), { samples: 3, maxTime: 0.1 });
  rows.push({ model: name, 'ns/step': (time * 1e9) / (job.paths * job.steps) });
}
printTable('One step of one path, on one thread', rows);
