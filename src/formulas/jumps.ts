// Lognormal jumps on top of a diffusion. Given n jumps, the price is the diffusion's times an
// independent lognormal factor, so each probability is a Poisson mixture of the diffusion's own.
// Source: Merton, "Option pricing when underlying stock returns are discontinuous" (1976).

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
