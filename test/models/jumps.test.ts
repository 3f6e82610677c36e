import { describe, expect, test } from 'vitest';
import { analytic, moments, price, simulate } from '../../src/index.js';
import { processOf } from '../../src/models/index.js';
import { type Noise, pseudoRandom, SLOTS } from '../../src/models/noise/noise.js';
import { stepAt } from '../../src/models/paths/dynamics.js';
import { poissonQuantile } from '../../src/models/schemes/jumps.js';
import {
  blackScholes,
  call,
  expectEstimate,
  expectParity,
  failure,
  heston,
  referencePrices,
} from '../support.js';
import { column, plain, poissonWeights, sampleMean } from './support.js';

const jumps = { intensity: 2, mean: -0.1, volatility: 0.15 };
const merton = { ...blackScholes, kind: 'merton', dividend: 0, jumps } as const;
const bates = { ...heston, kind: 'bates', jumps } as const;
const lookback = { ...call, kind: 'lookback', strike: 0, monitoring: 'continuous' } as const;
const average = { ...call, kind: 'asian', average: 'arithmetic', fixings: 'continuous' } as const;

test.each(referencePrices.filter(({ group }) => group === 'jumps'))(
  '$id',
  async ({ model, payoff, value, error }) => {
    const paths = model.kind === 'merton' ? 4e6 : 4e5;
    expectEstimate(await price({ model, payoff, paths, ...plain }), value, value / 120, error);
  },
);

test.each([1e-12, 0.01, 1, 40, 2000])('counts with mean %d invert their distribution', (mean) => {
  const quantile = poissonQuantile(mean);
  let below = 0;
  for (const [count, weight] of poissonWeights(mean, 2500).entries()) {
    if (weight > 1e-8) {
      expect([0.01, 0.99].map((share) => quantile(below + share * weight))).toEqual([count, count]);
    }
    below += weight;
  }
  expect(quantile(1 - 2 ** -53)).toBeLessThan(mean + 10 * Math.sqrt(mean) + 12);
});

test.each([
  [merton, 'euler'],
  [merton, 'milstein'],
  [bates, 'log-euler'],
  [bates, 'euler'],
  [bates, 'choi-kwok'],
] as const)('$0.kind under $1 meets its closed form', async (model, scheme) => {
  const job = { model, payoff: { ...call, type: 'put' } } as const;
  expectEstimate(await price({ ...job, scheme, paths: 1e5, ...plain }), analytic(job), 0.05);
});

test('integrating out the diffusion keeps the price', async () => {
  for (const model of [merton, bates]) {
    const job = { model, payoff: call };
    const estimate = await price({ ...job, paths: 3e5, varianceReduction: { conditional: true } });
    expectEstimate(estimate, analytic(job), 0.04);
  }
});

test('a hundred thousand jumps in one step have their moments', async () => {
  const model = { ...merton, jumps: { intensity: 1e5, mean: 5e-4, volatility: 5e-4 } };
  const spots = column(await simulate({ model, maturity: 1, at: 1, paths: 1e5 }), 'S');
  const { mean, variance } = moments(model, 1).S;
  expectEstimate(sampleMean(spots), mean, 0.11);
  expectEstimate(sampleMean(spots.map((spot) => (spot - mean) ** 2)), variance, 7);
});

describe('between the dates', () => {
  /** E[max of S at n equal dates and today], by Spitzer's (1956) identity. */
  function discreteMaximum(n: number): number {
    const floored = Array.from({ length: n + 1 }, (_, k) => {
      const payoff = { ...call, maturity: k / n };
      return 1 + (Math.exp((0.05 * k) / n) * analytic({ model: merton, payoff })) / 100;
    });
    const maxima = [1];
    for (let k = 1; k <= n; k++) {
      maxima.push(maxima.reduce((total, earlier, j) => total + earlier * floored[k - j], 0) / k);
    }
    return 100 * maxima[n];
  }

  test.each(['exact', 'milstein'] as const)(
    'a lookback under %s meets the limit of discrete ones',
    async (scheme) => {
      // Richardson's extrapolation removes the terms in 1/√n and 1/n.
      const [coarse, middle, fine] = [64, 256, 1024].map(discreteMaximum);
      const limit = (Math.exp(-0.05) * (8 * fine - 6 * middle + coarse)) / 3;
      const job = { model: merton, payoff: lookback, scheme, paths: 3e5, ...plain };
      expectEstimate(await price(job), limit, 0.05);
    },
  );

  test('an average keeps its forward even on long steps', async () => {
    const job = {
      model: merton,
      payoff: { ...average, strike: 0 },
      steps: 8,
      paths: 2e6,
      ...plain,
    };
    expectEstimate(await price(job), (-100 * Math.expm1(-0.05)) / 0.05, 0.015);
  });

  test('a barrier is crossed by the second of two equal jumps', async () => {
    const still = { ...merton, rate: 0, volatility: 0, jumps: { ...jumps, volatility: 0 } };
    const model = { ...still, dividend: -2 * Math.expm1(-0.1) };
    const payoff = {
      kind: 'touch',
      direction: 'down',
      barrier: 85,
      monitoring: 'continuous',
      maturity: 1,
    } as const;
    expectEstimate(
      await price({ model, payoff, paths: 1e5, ...plain }),
      1 - 3 * Math.exp(-2),
      2e-3,
    );
  });

  test('only the dates are exact', () => {
    expect(processOf(merton).isExact([])).toBe(true);
    for (const watch of ['extreme', 'average', 'log-average'] as const) {
      expect(processOf(merton).isExact([watch])).toBe(false);
    }
  });
});

test('on shared noise a long step has the jumps of its parts, at the nearer end', () => {
  const times = [0, 0.5, 1];
  const fine: Noise = {
    ...pseudoRandom(1),
    increment: () => 0,
    normal: () => 1,
    uniform: (step, slot) => (slot === SLOTS.jumpCount ? [0.8, 0.1][step] : 0.9),
  };
  const process = processOf(merton);
  const shared = { ...fine, parts: () => [0, 1].map((step) => stepAt(times, step, fine)) };
  const coarse = process.trace([0, 1], shared);
  expect(coarse.spot(1)).toBeCloseTo(process.trace(times, fine).spot(2) as number, 12);
  expect(coarse.bridge(0).from).toBeCloseTo(Math.log(100) - 0.2 + 0.15 * Math.SQRT2, 12);
});

test('no jumps leave the very paths of the diffusion', async () => {
  const job = { maturity: 1, steps: 4, paths: 10 };
  const none = await simulate({ ...job, model: { ...bates, jumps: { ...jumps, intensity: 0 } } });
  expect(none).toEqual(await simulate({ ...job, model: heston }));
});

test('too many jumps are refused', async () => {
  const model = { ...merton, jumps: { ...jumps, intensity: 1e300 } };
  expect(await failure(() => price({ model, payoff: call }))).toMatchObject({
    code: 'LIMIT',
    path: 'model.jumps.intensity',
  });
});

test.each([merton, bates])('the engines agree under $kind', async (model) => {
  for (const scheme of [undefined, 'euler'] as const) {
    await expectParity({ model, payoff: lookback, scheme, steps: 5, paths: 600 });
  }
});
