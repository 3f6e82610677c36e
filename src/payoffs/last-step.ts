// The last step's law, for a payoff to integrate over (Giles, "Improved multilevel Monte Carlo
// convergence using the Milstein scheme", 2008). Over it the underlying is taken to be m + d ζ,
// with ζ its own normal and m ± d the scheme's step at ζ = ±1. A coarse path knows the first half
// of its ζ from the fine one, and integrates over the second.

import type { Noise } from '../models/noise/noise.js';
import type { Path } from '../models/paths/path.js';
import type { Process } from '../models/process.js';
import { abs, add, multiply, multiplyAdd, subtract, weightedSum } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';

/** Keeps the deviation off zero, so that a step with no noise gives the limit. */
const LEAST_DEVIATION = 1e-140;

/** The underlying's own normal over a step. */
export function ownNormal({ loadings = [1] }: Process, noise: Noise, step: number): Value {
  return weightedSum(
    loadings,
    loadings.map((_, factor) => noise.increment(step, factor)),
  );
}

/** The noise with the own normal of one step set to `value`, and all else as it was. */
function pinned(process: Process, noise: Noise, at: number, value: number): Noise {
  const { loadings = [1] } = process;
  const change = subtract(value, ownNormal(process, noise, at));
  return {
    ...noise,
    increment: (step, factor) =>
      multiplyAdd(change, step === at ? (loadings[factor] ?? 0) : 0, noise.increment(step, factor)),
  };
}

/** `firstHalf` is the own normal of the first half of the last step. */
export function lastStepLaw(
  process: Process,
  { times, noise }: Path,
  firstHalf?: Value,
): { mean: Value; deviation: Value; fault: Value } {
  const last = times.length - 1;
  const [up, down] = [1, -1].map((value) =>
    process.trace(times, pinned(process, noise, last - 1, value)),
  );
  const share = firstHalf === undefined ? 1 : Math.SQRT1_2;
  const slope = multiply(subtract(up.spot(last), down.spot(last)), share / 2);
  const centre = multiply(add(up.spot(last), down.spot(last)), 0.5);
  const mean = multiplyAdd(slope, firstHalf ?? 0, centre);
  return { mean, deviation: add(abs(slope), LEAST_DEVIATION), fault: up.fault?.() ?? 0 };
}
