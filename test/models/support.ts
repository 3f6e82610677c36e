import type { Simulation } from '../../src/index.js';

/** One state at one time, over all paths. A negative index counts from the last time. */
export function column({ values, times, paths }: Simulation, name: string, index = -1) {
  const at = (index + times.length) % times.length;
  return Float64Array.from({ length: paths }, (_, path) => values[name][path * times.length + at]);
}

export function sampleMean(sample: Float64Array) {
  const value = sample.reduce((total, x) => total + x, 0) / sample.length;
  const squares = sample.reduce((total, x) => total + (x - value) ** 2, 0);
  return { value, stdError: Math.sqrt(squares / (sample.length - 1) / sample.length) };
}

/** √n times Kolmogorov's distance. A sample from the law exceeds 2.2 once in 8,000 times. */
export function kolmogorov(sample: Float64Array, cdf: (x: number) => number): number {
  const n = sample.length;
  const gap = (x: number, i: number) => Math.abs(cdf(x) - (i + 0.5) / n) + 0.5 / n;
  return Math.sqrt(n) * sample.toSorted().reduce((most, x, i) => Math.max(most, gap(x, i)), 0);
}

export const equicorrelated = (size: number, rho: number): number[][] =>
  Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => (i === j ? 1 : rho)),
  );

export function poissonWeights(mean: number, count: number): number[] {
  let logWeight = -mean;
  return Array.from({ length: count }, (_, n) => {
    if (n > 0) logWeight += Math.log(mean / n);
    return Math.exp(logWeight);
  });
}

/** So that a check of a model does not lean on the closed forms that the controls use. */
export const plain = { varianceReduction: 'none' } as const;
