import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { factorise, type Matrix } from '../../src/models/market/correlation.js';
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
    ['a negative eigenvalue', equicorrelated(3, -0.500001), /semidefinite: .* rows 0, 1, 2 /],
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
