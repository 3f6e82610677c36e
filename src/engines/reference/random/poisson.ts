// The Poisson law of any mean μ >= 0. A small mean inverts the distribution function term by term.
// A large one takes Hörmann's (1993) transformed rejection, PTRS. With n = k + 1 and Stirling's
// series s, the mass at k is √(n/2π) exp(-(n log(n/μ) - n + μ) - s(n)) / μ.
import { REJECTED, sampleByRejection } from './rejection.js';

const LARGE_MEAN = 16;
const MAX_SMALL_COUNT = 64;

function byInversion(mean: number, uniform: number): number {
  let mass = Math.exp(-mean);
  let count = 0;
  for (let left = uniform - mass; left > 0 && count < MAX_SMALL_COUNT; left -= mass) {
    mass *= mean / ++count;
  }
  return count;
}

function byRejection(mean: number, position: number, height: number): number {
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = 0.02483 * b - 0.059;
  const edge = 0.5 - Math.abs(position - 0.5);
  const count = Math.floor(((2 * a) / edge + b) * (position - 0.5) + (mean + 0.43));
  const hat = (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);

  const n = count + 1;
  const ratio = n / mean;
  const deviance = mean * (ratio * Math.log(ratio) + (1 - ratio));
  const stirling = (1 / 12 - (1 / 360 - (1 / 1260 - 1 / 1680 / n / n) / n / n) / n / n) / n;
  const level = height * hat * mean * Math.sqrt((2 * Math.PI) / n);
  return count >= 0 && level <= Math.exp(-deviance - stirling) ? count : REJECTED;
}

export const poisson = sampleByRejection(
  (mean, position, height) => {
    if (mean < LARGE_MEAN) return byInversion(mean, position);
    return Number.isFinite(mean) ? byRejection(mean, position, height) : mean;
  },
  (uniform) => uniform,
);
