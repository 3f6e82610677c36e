import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { analytic, greeks, price, simulate } from '../../src/index.js';
import { factorise, type Matrix } from '../../src/models/market/correlation.js';
import { call, expectEstimate, readData } from '../support.js';
import { equicorrelated } from './support.js';

const dot = (a: readonly number[], b: readonly number[]): number =>
  a.reduce((total, entry, i) => total + entry * b[i], 0);

const factored = (matrix: Matrix): ReturnType<typeof factorise> =>
  factorise(matrix, matrix.length, 'model.correlation');

function largestMiss(matrix: Matrix): number {
  const { loadings } = factored(matrix);
  const misses = matrix.flatMap((row, i) =>
    row.map((entry, j) => Math.abs(entry - dot(loadings[i], loadings[j]))),
  );
  return Math.max(...misses);
}

describe('factorise', () => {
  test('reproduces random matrices of every rank', () => {
    const vectors = fc.integer({ min: 1, max: 8 }).chain((rank) => {
      const vector = fc.array(fc.integer({ min: -9, max: 20 }), {
        minLength: rank,
        maxLength: rank,
      });
      return fc.array(
        vector.filter((entries) => dot(entries, entries) > 0),
        { minLength: 1, maxLength: 10 },
      );
    });
    const property = fc.property(vectors, (rows) => {
      const matrix = rows.map((a) => rows.map((b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))));
      expect(largestMiss(matrix)).toBeLessThan(1e-10);
      expect(factored(matrix).factors).toBeLessThanOrEqual(rows[0].length);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('needs only as many factors as the rank', () => {
    expect(factored(equicorrelated(5, 1)).factors).toBe(1);
    expect(factored(equicorrelated(2, -1)).loadings).toEqual([[1], [-1]]);
    expect(factored(equicorrelated(5, -0.25)).factors).toBe(4);
    expect(largestMiss(equicorrelated(5, -0.25))).toBeLessThan(1e-14);
  });

  test('puts a dominant common factor first', () => {
    const { loadings, factors } = factored(equicorrelated(100, 0.3));
    expect(factors).toBe(100);
    for (const row of loadings) expect(row[0] ** 2).toBeCloseTo(0.3 + 0.7 / 100, 12);
    expect(largestMiss(equicorrelated(100, 0.3))).toBeLessThan(1e-10);
  });

  test('leaves independent normals alone', () => {
    expect(factored(equicorrelated(3, 0)).correlate((factor) => factor + 1)).toEqual([1, 2, 3]);
  });

  test.each<[string, Matrix, RegExp]>([
    ['a short row', [[1, 0], [0]], /correlation\[1\] must have 2 entries/],
    ['a covariance', [[0.04]], /\[0\]\[0\] must be 1/],
    ['an entry past 1', equicorrelated(2, 1.2), /\[0\]\[1\] must be between -1 and 1/],
    [
      'asymmetry',
      [
        [1, 0.5],
        [0.4, 1],
      ],
      /symmetric: \[1\]\[0\] is 0.4 but \[0\]\[1\] is 0.5/,
    ],
    [
      'a negative eigenvalue',
      equicorrelated(3, -0.52),
      /semidefinite: .* rows 0, 1, 2 .* eigenvalue is -0.04,/,
    ],
    [
      'twins that differ',
      [
        [1, 1, 1],
        [1, 1, 0.9],
        [1, 0.9, 1],
      ],
      /semidefinite/,
    ],
  ])('refuses %s', (_, matrix, reason) => {
    expect(() => factored(matrix)).toThrow(reason);
  });
});

describe('a rounded matrix', () => {
  const codes = ({ warnings }) => warnings.map(({ code }) => code);

  test('of any rank, to two decimals or more, is factored within 0.01 of each entry', () => {
    const vectors = fc.integer({ min: 1, max: 10 }).chain((rank) => {
      const vector = fc.array(fc.integer({ min: -9, max: 20 }), {
        minLength: rank,
        maxLength: rank,
      });
      const rows = vector.filter((entries) => dot(entries, entries) > 0);
      return fc.array(rows, { minLength: 3, maxLength: 40, size: 'max' });
    });
    const property = fc.property(vectors, fc.integer({ min: 2, max: 7 }), (rows, decimals) => {
      const matrix = rows.map((a) =>
        rows.map((b) => Number((dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b))).toFixed(decimals))),
      );
      const miss = largestMiss(matrix);
      expect(miss).toBeLessThanOrEqual(Math.min(0.01, 10 ** (1 - decimals)) + 1e-8);
      if (miss > 1e-8) expect(codes(factored(matrix))).toEqual(['correlation']);
      for (const row of factored(matrix).loadings) expect(dot(row, row)).toBeCloseTo(1, 7);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test('is priced, with a warning', async () => {
    const { job, right, rightError } = readData('faults').find(
      ({ id }) => id === 'rounded-correlation-0',
    );
    const estimate = await price(job);
    expect(codes(estimate)).toEqual(['correlation']);
    expectEstimate(estimate, right.value, 0.02, rightError);
  });

  test('serves an sde too', async () => {
    const own = { initial: 0, drift: 0, diffusion: 1 };
    const model = { kind: 'sde', state: { a: own, b: own, c: own } } as const;
    const job = { maturity: 1, paths: 4, steps: 1 };
    const result = await simulate({
      ...job,
      model: { ...model, correlation: equicorrelated(3, -0.501) },
    });
    expect(codes(result)).toEqual(['correlation']);
    const { a, b, c } = result.values;
    expect(a[1] + b[1] + c[1]).toBeCloseTo(0, 6);
  });

  test('is not what a Greek bumps a valid one into', async () => {
    const asset = { spot: 100, volatility: 0.2 };
    const at = (rho: number) => ({
      model: {
        kind: 'multi-black-scholes',
        rate: 0,
        assets: [asset, asset, asset],
        correlation: [
          [1, rho, -0.5],
          [rho, 1, -0.5],
          [-0.5, -0.5, 1],
        ],
      } as const,
      payoff: { ...call, kind: 'spread', strike: 0 } as const,
    });
    // The matrix is singular at -0.5, and mending would undo part of any move below that.
    const truth = (analytic(at(-0.4999)) - analytic(at(-0.5))) / 1e-4;
    const found = await greeks({ ...at(-0.5), greeks: ['model.correlation[0][1]'] });
    expectEstimate(found.greeks['model.correlation[0][1]'], truth, 0.05);
  });
});
