import { describe, expect, test } from 'vitest';
import { analytic, price, priceBook, priceSync } from '../../src/index.js';
import { blackScholes, call, expectEstimate, failure, heston } from '../support.js';
import { payoffs } from './payoffs.js';

const plain = { model: blackScholes, payoff: call, varianceReduction: 'none' };
const truth = analytic(plain);
const halfWidth = ({ interval }) => (interval[1] - interval[0]) / 2;
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe('the interval', () => {
  test.each([
    [0.95, 10_000, 1.959964],
    [0.99, 10_000, 2.575829],
    [0.95, 2, 12.706205],
    [0.95, 5, 2.776445],
    [0.99, 11, 3.169273],
    [0.95, 31, 2.042272],
  ])('at %d with %d paths is %d standard errors', (confidence, paths, critical) => {
    const estimate = priceSync({ ...plain, payoff: { ...call, strike: 10 }, paths, confidence });
    expect(halfWidth(estimate) / estimate.stdError).toBeCloseTo(critical, 5);
  });

  test('rests on the standard deviation over the root of the paths', () => {
    const { stdError } = priceSync({ ...plain, payoff: { ...call, strike: 0 }, paths: 2 ** 18 });
    expect((stdError * 2 ** 9) / (100 * Math.sqrt(Math.expm1(0.04)))).toBeCloseTo(1, 1.7);
  });

  test('counts antithetic twins as paths, and as one sample', () => {
    const varianceReduction = { antithetic: true };
    const twins = priceSync({ ...plain, paths: 99_999, varianceReduction });
    expect(twins.paths).toBe(100_000);
    expect((priceSync({ ...plain, paths: 100_000 }).stdError / twins.stdError) ** 2).toBeCloseTo(
      2,
      0.7,
    );
  });

  test('of a single path is finite, and comes with a warning', () => {
    const estimate = priceSync({ ...plain, paths: 1 });
    expect(JSON.parse(JSON.stringify(estimate))).toEqual(estimate);
    expect(codes(estimate)).toEqual(['few-hits']);
  });
});

describe.each(['none', 'auto', { controls: ['underlying'] }])(
  'a tolerance, with %j',
  (varianceReduction) => {
    const job = { ...plain, varianceReduction };

    test('is met', async () => {
      const estimate = await price({ ...job, tolerance: 0.01 });
      expectEstimate(estimate, truth, 0.01 / 1.95);
      expect(estimate.paths).toBeLessThan(1.5 * ((1.96 * 14.7) / 0.01) ** 2);
      expect(halfWidth(await price({ ...job, relativeTolerance: 0.002 }))).toBeLessThan(
        0.0201 * 1.05,
      );
    });

    test.each([1, 3, 1000, 70_001])('gives up within %d paths', async (maxPaths) => {
      const estimate = await price({ ...job, tolerance: 1e-9, maxPaths });
      expect(estimate.paths).toBeLessThanOrEqual(maxPaths);
      expect(estimate.paths).toBeGreaterThan(maxPaths / 3);
      expect(codes(estimate)).toContain('max-paths');
    });
  },
);

test('a tolerance that is nearly met adds replicates, as a job with those paths has them', () => {
  const varianceReduction = { sampling: 'sobol' };
  const job = { model: blackScholes, payoff: payoffs.asian, varianceReduction };
  const first = priceSync({ ...job, paths: 8192 });
  const tolerance = halfWidth(first) / 1.1;
  const { paths, value, stdError } = priceSync({ ...job, tolerance });
  expect(paths).toBeGreaterThan(8192);
  expect(paths).toBeLessThan(2 * 8192);
  expect(priceSync({ ...job, paths })).toMatchObject({ paths, value, stdError });
});

test('a tolerance is not met by seeing no path pay', async () => {
  const job = { ...plain, payoff: { ...call, strike: 240 } };
  expectEstimate(await price({ ...job, tolerance: 1e-4 }), analytic(job), 1e-4 / 1.95);
});

describe('progress', () => {
  test.each([{ paths: 3e8 }, { tolerance: 0.002 }])(
    'rises to the result with %j',
    async (effort) => {
      const seen = [];
      const estimate = await price(
        { ...plain, ...effort },
        { onProgress: (report) => seen.push(report) },
      );
      const { paths, value, stdError } = estimate;
      expect(seen.length).toBeGreaterThan(2);
      expect(seen.at(-1)).toEqual({ paths, fraction: 1, value, stdError });
      for (const key of ['paths', 'fraction']) {
        const values = seen.map((report) => report[key]);
        expect(values).toEqual(values.toSorted((a, b) => a - b));
      }
    },
  );

  test('may abort the job, sync or async', async () => {
    for (const method of [price, priceSync]) {
      const controller = new AbortController();
      const run = { signal: controller.signal, onProgress: () => controller.abort('enough') };
      await expect(async () => method({ ...plain, paths: 1e11 }, run)).rejects.toBe('enough');
    }
  });
});

test('maxCoreSeconds refuses a large job and lets a small one pass', async () => {
  const run = { maxCoreSeconds: 1 };
  const refused = await failure(() => price({ ...plain, paths: 1e11 }, run));
  expect(refused).toMatchObject({ code: 'LIMIT', path: 'run.maxCoreSeconds' });
  expect((await price({ ...plain, paths: 1000 }, run)).paths).toBe(1000);
});

describe.each(['none', 'auto'])('a book with %s', (varianceReduction) => {
  test('is on the same paths, so parity holds and the total knows it', async () => {
    const legs = [
      call,
      { ...call, type: 'put', quantity: -1 },
      { ...call, strike: 0, quantity: -1 },
    ];
    const job = { model: heston, payoffs: legs, paths: 2 ** 14, varianceReduction };
    const { estimates, total } = await priceBook(job);
    expect(total.value).toBeCloseTo(-100 * Math.exp(-0.05), 8);
    expect(total.stdError).toBeLessThan(1e-8);
    expect(estimates[0].stdError).toBeGreaterThan(1e-4);
  });

  test('holds every payoff to the tolerance, at its own maturity', async () => {
    const book = [
      { ...call, maturity: 0.25 },
      { ...call, maturity: 2 },
      payoffs.digital,
      payoffs.barrier,
      payoffs.lookback,
    ];
    const job = { model: blackScholes, payoffs: book, tolerance: 0.2, varianceReduction };
    const { estimates, total } = await priceBook(job);
    const truths = book.map((payoff) => analytic({ model: blackScholes, payoff }));
    for (const [i, estimate] of estimates.entries()) expectEstimate(estimate, truths[i], 0.103);
    expectEstimate(
      total,
      truths.reduce((a, b) => a + b),
      0.103,
    );
    expect(total.value).toBeCloseTo(
      estimates.reduce((sum, { value }) => sum + value, 0),
      10,
    );
  });
});
