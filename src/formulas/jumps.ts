// Lognormal jumps on top of a diffusion. Given n jumps, the price is the diffusion's times an
// independent lognormal factor, so each probability is a Poisson mixture of the diffusion's own.
// Source: Merton, "Option pricing when underlying stock returns are discontinuous" (1976).

import { Complex } from '../base/math/complex.js';
import type { JumpParameters } from '../models/schemes/jumps.js';
import type { Tail } from './terminal.js';

/** The series has some 17 √mean terms, and under Bates each is an integral. */
const MAX_EXPECTED_JUMPS = 1e5;
const NEGLIGIBLE = 1e-17;

/** E[probability(N)] for N Poisson, summed outward from the mode so that no weight underflows. */
function poissonMixture(mean: number, probability: (count: number) => number): number {
  const mode = Math.floor(mean);
  let sum = probability(mode);
  let total = 1;
  for (const direction of [1, -1]) {
    let weight = 1;
    for (let count = mode + direction; count >= 0; count += direction) {
      weight *= direction > 0 ? mean / count : (count + 1) / mean;
      if (weight <= NEGLIGIBLE * sum + 1e-300) break;
      sum += weight * probability(count);
      total += weight;
    }
  }
  return sum / total;
}

/** Undefined when too many jumps are expected for the series. */
export function jumpTail(
  { intensity, mean, volatility }: JumpParameters,
  time: number,
  diffusion: (addedVariance: number) => Tail,
): Tail | undefined {
  if (intensity * time === 0) return diffusion(0);
  const growth = mean + volatility ** 2 / 2;
  const expected = { pricing: intensity * time, share: intensity * time * Math.exp(growth) };
  if (Math.max(expected.pricing, expected.share) > MAX_EXPECTED_JUMPS) return undefined;
  const compensator = expected.pricing * Math.expm1(growth);
  return (level, sign, measure) =>
    poissonMixture(expected[measure], (count) =>
      diffusion(count * volatility ** 2)(level + compensator - count * growth, sign, measure),
    );
}

/** What jumps add to log E[(S / F)²]: λt E[(J - 1)²], for a jump that multiplies the price by J. */
export function jumpLogSecondMoment(jumps: JumpParameters, time: number): number {
  const { intensity, mean, volatility } = jumps;
  if (intensity * time === 0) return 0;
  const growth = mean + volatility ** 2 / 2;
  const variance = Math.exp(2 * growth) * Math.expm1(volatility ** 2);
  return intensity * time * (variance + Math.expm1(growth) ** 2);
}

/** The jumps up to one maturity. */
export interface Jumps {
  expected: number;
  /** The mean and the variance of a jump in the logarithm. */
  mean: number;
  variance: number;
  /** What is taken from the drift, so that the price keeps its forward. */
  compensator: number;
}

function compensated(expected: number, mean: number, variance: number): Jumps {
  return { expected, mean, variance, compensator: expected * Math.expm1(mean + variance / 2) };
}

export function jumpsUpTo({ intensity, mean, volatility }: JumpParameters, time: number): Jumps {
  return compensated(intensity * time, mean, volatility ** 2);
}

/** The jumps of -X under the share measure. */
export function mirroredJumps({ expected, mean, variance, compensator }: Jumps): Jumps {
  return compensated(expected + compensator, -mean - variance, variance);
}

/** What jumps add to log E[exp(zX)]: λt (exp(mz + s²z²/2) - 1), less z times the compensator. */
export function jumpCumulant(jumps: Jumps, { re, im }: Complex): Complex {
  const { expected, mean, variance, compensator } = jumps;
  const size = expected * Math.exp(mean * re + (variance / 2) * (re * re - im * im));
  const angle = im * (mean + variance * re);
  return new Complex(
    size * Math.cos(angle) - expected - compensator * re,
    size * Math.sin(angle) - compensator * im,
  );
}

/**
 * Whether the jumps' cumulant stays tame along a contour that leaves the real axis at `order` and
 * leans by an angle. Leaning toward the jumps, exp(mz) grows until their variance holds it back.
 */
export function canLean({ expected, mean, variance }: Jumps, order: number, lean: number): boolean {
  const weight = expected * Math.exp(mean * order + (variance / 2) * order * order);
  const slope = Math.max((mean + variance * order) * Math.sin(lean), 0);
  const rise = slope === 0 ? 0 : slope ** 2 / (2 * variance * Math.cos(2 * lean));
  // Jumps of nearly one size also make the integrand ripple for longer than its steps can follow.
  return weight * Math.expm1(rise) < 1 && weight < 100 && mean ** 2 < 100 * variance;
}
