import { expect } from 'vitest';
import { normalCdf } from '../../src/base/math/normal.js';
import { chooseEngine } from '../../src/engines/choose.js';
import type { Run } from '../../src/engines/run.js';
import { compile } from '../../src/program/compile.js';
import type { Value } from '../../src/program/graph.js';

/** Each of the traced values on `count` samples. `input` holds the columns that they load. */
export function columns(
  trace: () => readonly Value[],
  count: number,
  { input, first = 0, ...run }: Run & { input?: number[][]; first?: number } = {},
): Float64Array[] {
  const program = compile(() => ({
    tables: trace().map((value) => [value]),
    inputColumns: input?.length,
  }));
  const batch = { seed: 1, stream: 0, replicates: 1, first, count };
  const { engine } = chooseEngine({ engine: 'native', threads: 1, ...run });
  return engine.runSync(program, { ...batch, input: input && new Float64Array(input.flat()) })
    .tables;
}

export function meanOf(sample: Float64Array): { mean: number; stdError: number } {
  const mean = sample.reduce((sum, x) => sum + x, 0) / sample.length;
  const squares = sample.reduce((sum, x) => sum + (x - mean) ** 2, 0);
  return { mean, stdError: Math.sqrt(squares) / sample.length };
}

/** The largest difference between two samples, over `floor` or the larger entry. */
export function largestGap(a: Float64Array, b: Float64Array, floor = 1e-300): number {
  return a.reduce(
    (gap, x, i) => Math.max(gap, Math.abs(x - b[i]) / Math.max(Math.abs(x), floor)),
    0,
  );
}

function logGamma(x: number): number {
  if (x < 15) return logGamma(x + 1) - Math.log(x);
  const series = (1 / 12 - (1 / 360 - 1 / 1260 / x / x) / x / x) / x;
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + series;
}

/** By its power series, or for a huge shape by Wilson and Hilferty's cube root. */
export function gammaCdf(shape: number, x: number): number {
  if (shape === 0) return 1;
  if (shape > 1e5) {
    return normalCdf((Math.cbrt(x / shape) - 1 + 1 / (9 * shape)) * 3 * Math.sqrt(shape));
  }
  let term = Math.exp(shape * Math.log(x) - x - logGamma(shape + 1));
  if (term === 0) return Number(x > shape);
  let sum = 0;
  for (let n = shape + 1; term > 1e-17 * sum; term *= x / n++) sum += term;
  return sum;
}

export function poissonCdf(mean: number, count: number): number {
  return 1 - gammaCdf(count + 1, mean);
}

/** As a Poisson mixture of central ones. */
export function noncentralChiSquareCdf(degrees: number, noncentrality: number, x: number): number {
  const mean = noncentrality / 2;
  if (mean === 0) return gammaCdf(degrees / 2, x / 2);
  const reach = 8 * Math.sqrt(mean) + 12;
  let sum = 0;
  for (let n = Math.max(0, Math.floor(mean - reach)); n < mean + reach; n++) {
    sum += Math.exp(n * Math.log(mean) - mean - logGamma(n + 1)) * gammaCdf(degrees / 2 + n, x / 2);
  }
  return sum;
}

/** Compares the laws at quantiles far into both tails, each within 4.5 standard errors. */
export function expectLaw(sample: Float64Array, cdf: (x: number) => number): void {
  const sorted = sample.toSorted();
  const shares = [0.001, 0.01, 0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 0.99, 0.999];
  for (const share of shares) {
    let count = Math.floor(share * sorted.length);
    // Smaller draws may have underflowed.
    const point = Math.max(sorted[count], 1e-290);
    while (sorted[count] <= point) count++;
    const expected = cdf(point);
    const stdError = Math.sqrt((Math.abs(expected * (1 - expected)) + 1e-12) / sorted.length);
    expect(Math.abs(count / sorted.length - expected), `at ${point}`).toBeLessThan(4.5 * stdError);
  }
}
