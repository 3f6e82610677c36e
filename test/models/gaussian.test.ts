import { describe, expect, test } from 'vitest';
import { normalCdf } from '../../src/base/math/normal.js';
import { analytic, moments, price, simulate } from '../../src/index.js';
import { processOf } from '../../src/models/index.js';
import { type Noise, pseudoRandom } from '../../src/models/noise/noise.js';
import { stepAt } from '../../src/models/paths/dynamics.js';
import { call, expectEstimate, expectParity } from '../support.js';
import { column, kolmogorov, plain } from './support.js';

const brownian = { kind: 'brownian', x0: -1, drift: 0.5, sigma: 2, rate: 0.1 } as const;
const reverting = {
  kind: 'ornstein-uhlenbeck',
  x0: 1,
  kappa: 3,
  theta: -0.5,
  sigma: 0.8,
  rate: 0,
} as const;
const touch = { kind: 'touch', monitoring: 'continuous', maturity: 1 } as const;
const average = { ...call, kind: 'asian', average: 'arithmetic', fixings: 'continuous' } as const;
const SCHEMES = ['euler', 'milstein', 'runge-kutta', 'implicit-euler'] as const;

test.each([brownian, reverting, { ...reverting, kappa: 0 }, { ...reverting, kappa: 1e4 }])(
  '%o has its normal law on an uneven grid',
  async (model) => {
    const at = [0.001, 0.3, 5];
    const paths = await simulate({ model, maturity: 5, at, paths: 50_000 });
    expect(paths.steps).toBe(3);
    for (const [i, time] of at.entries()) {
      const { mean, variance } = moments(model, time).X;
      const cdf = (x: number) => normalCdf((x - mean) / Math.sqrt(variance));
      expect(kolmogorov(column(paths, 'X', i + 1), cdf)).toBeLessThan(2.2);
    }
  },
);

describe('Brownian motion', () => {
  test('touches a barrier as reflection says, in one step, and its rate discounts', async () => {
    const payoff = { ...touch, barrier: 0, direction: 'up' } as const;
    const estimate = await price({ model: brownian, payoff, paths: 1e6, ...plain });
    const chance = normalCdf(-0.25) + Math.exp(0.25) * normalCdf(-0.75);
    expectEstimate(estimate, Math.exp(-0.1) * chance, 5e-4);
    expect(estimate.steps).toBe(1);
  });

  test('has a normal average with a third of the variance', async () => {
    const same = { ...brownian, drift: 0.25, sigma: 2 / Math.sqrt(3) };
    const estimate = await price({
      model: brownian,
      payoff: { ...average, strike: -1 },
      paths: 1e6,
      ...plain,
    });
    expectEstimate(estimate, analytic({ model: same, payoff: { ...call, strike: -1 } }), 1e-3);
  });
});

describe('Ornstein-Uhlenbeck', () => {
  test('reaches its mean as a Brownian motion on another clock does', async () => {
    const payoff = { ...touch, barrier: -0.5, direction: 'down' } as const;
    const chance = 2 * normalCdf(-1.5 / (0.8 * Math.sqrt(Math.expm1(6) / 6)));
    expectEstimate(await price({ model: reverting, payoff, paths: 4e5, ...plain }), chance, 6e-4);
  });

  test('has a normal average', async () => {
    const [once, twice] = [3, 6].map((kappa) => -Math.expm1(-kappa) / kappa);
    const sigma = (0.8 / 3) * Math.sqrt(1 - 2 * once + twice);
    const same = { kind: 'brownian', x0: -0.5 + 1.5 * once, drift: 0, sigma } as const;
    const estimate = await price({
      model: reverting,
      payoff: { ...average, strike: 0 },
      paths: 4e5,
      ...plain,
    });
    expectEstimate(estimate, analytic({ model: same, payoff: { ...call, strike: 0 } }), 2e-4);
  });

  test.each(SCHEMES)('%s prices a call at its default step', async (scheme) => {
    const job = { model: reverting, payoff: { ...call, strike: -0.4 } };
    expectEstimate(await price({ ...job, scheme, paths: 50_000, ...plain }), analytic(job), 1e-3);
  });

  test('the implicit step is stable where the explicit one is not', async () => {
    const job = { model: { ...reverting, kappa: 500, sigma: 0 }, maturity: 1, steps: 10, paths: 1 };
    expect(column(await simulate({ ...job, scheme: 'implicit-euler' }), 'X')[0]).toBeCloseTo(
      -0.5,
      12,
    );
    expect(column(await simulate({ ...job, scheme: 'euler' }), 'X')[0]).toBeGreaterThan(1e16);
  });

  test('on shared noise, the exact step has the right covariance with the increment', () => {
    const times = [0, 0.5];
    const end = (increment: number, residual: number) => {
      const fine: Noise = {
        ...pseudoRandom(1),
        increment: () => increment,
        normal: () => residual,
      };
      const shared = { ...fine, parts: () => [stepAt(times, 0, fine)] };
      return processOf(reverting).trace(times, shared).spot(1) as number;
    };
    const { mean, variance } = moments(reverting, 0.5).X;
    const [along, across] = [end(1, 0) - mean, end(0, 1) - mean];
    expect(end(0, 0)).toBeCloseTo(mean, 14);
    expect(along ** 2 + across ** 2).toBeCloseTo(variance, 14);
    expect(along * Math.sqrt(0.5)).toBeCloseTo((-0.8 * Math.expm1(-1.5)) / 3, 14);
  });
});

test.each(['exact', ...SCHEMES] as const)('the engines agree under %s', async (scheme) => {
  for (const model of [brownian, reverting]) {
    await expectParity({ model, payoff: { ...average, strike: 0 }, scheme, steps: 6, paths: 600 });
  }
});
