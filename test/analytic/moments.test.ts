import { expect, test } from 'vitest';
import { moments } from '../../src/jobs/moments.js';
import { blackScholes, call, expectClose, heston, jumps, simpson, value } from './support.js';

test.each([
  blackScholes,
  heston,
  { ...blackScholes, kind: 'merton', jumps },
  { ...heston, kind: 'bates', jumps },
])('the variance of the price under $kind is twice its options out of the money', (model) => {
  const { mean, variance } = moments(model, 1).S;
  expectClose(mean, 100 * Math.exp(model.rate - model.dividend));
  const option = (type: string) => (level: number) => {
    const strike = mean * Math.exp(level);
    return strike * value(model, { ...call, type, strike });
  };
  const strip = simpson(option('put'), -3, 0, 60) + simpson(option('call'), 0, 2.4, 60);
  expectClose(variance, 2 * Math.exp(model.rate) * strip, 1e-4);
});

test.each([0, 1e-12, 1.5])(
  'at kappa %d the variances solve their differential equations',
  (kappa) => {
    const process = { x0: 0.04, kappa, theta: 0.06, sigma: 0.5, rate: 0 };
    const mean = (time: number) => 0.06 - 0.02 * Math.exp(-kappa * time);
    const accrued = (noise: (time: number) => number) =>
      simpson((time) => 0.25 * noise(time) * Math.exp(-2 * kappa * (2 - time)), 0, 2);
    const cir = moments({ kind: 'cir', ...process }, 2).X;
    expectClose(cir.mean, mean(2));
    expectClose(cir.variance, accrued(mean), 1e-11);
    expectClose(
      moments({ kind: 'ornstein-uhlenbeck', ...process }, 2).X.variance,
      accrued(() => 1),
      1e-11,
    );
    expect(moments({ ...heston, kappa }, 2).v).toEqual(cir);
  },
);

test('the variance grows without bound, then is Infinity', () => {
  // With κ = ρ = 0 and ξ = 1 the second moment explodes at π/√2.
  const model = { ...heston, kappa: 0, rho: 0, xi: 1 };
  const explosion = Math.PI / Math.SQRT2;
  const before = moments(model, explosion - 0.01).S;
  expectClose(
    Math.log1p(before.variance / before.mean ** 2),
    0.04 * Math.SQRT2 * Math.tan((explosion - 0.01) / Math.SQRT2),
  );
  expect(moments(model, explosion + 0.01).S.variance).toBe(Infinity);
  expect(moments({ ...model, v0: 0 }, 10).S.variance).toBe(0);
});

test('today nothing is uncertain', () => {
  expect(moments(heston, 0)).toEqual({
    S: { mean: 100, variance: 0 },
    v: { mean: 0.04, variance: 0 },
  });
});

test('several assets are named by index', () => {
  const assets = [0.1, 0.25].map((volatility) => ({ spot: 100, volatility, dividend: 0.02 }));
  const states = moments(
    {
      kind: 'multi-black-scholes',
      rate: 0.05,
      assets,
      correlation: [
        [1, 0],
        [0, 1],
      ],
    },
    1,
  );
  expect(Object.keys(states)).toEqual(['S[0]', 'S[1]']);
  expect(states['S[1]']).toEqual(moments(blackScholes, 1).S);
});

test('refuses a negative time and cash dividends', () => {
  expect(() => moments(heston, -1)).toThrow('time must be at least 0, received -1');
  expect(() => moments({ ...heston, cashDividends: [{ time: 0.5, amount: 1 }] }, 1)).toThrow(
    /^model.cashDividends .* use simulate/,
  );
});
