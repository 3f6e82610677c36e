// A digital's last step, integrated out (Giles, "Improved multilevel Monte Carlo convergence using
// the Milstein scheme", 2008). Over it the underlying is taken to be m + d ζ, with ζ its own normal
// and m ± d the scheme's step at ζ = ±1. A coarse path knows the first half of its ζ from the fine
// one, and integrates over the second.

import type { Noise } from '../models/noise/noise.js';
import type { Process } from '../models/process.js';
import {
  abs,
  add,
  divide,
  exp,
  multiply,
  multiplyAdd,
  normalCdf,
  square,
  subtract,
  weightedSum,
} from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { Digital } from './digital.js';
import { signOf } from './terms.js';

/** With no noise left, these turn the normal law into a strict comparison. */
const LEAST_DEVIATION = 1e-140;
const STRICTNESS = 1e-130;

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

/** One unit's discounted value. `firstHalf` is the own normal of the first half of the last step. */
export function smoothDigital(
  { type, strike, pays, cash, maturity }: Digital,
  process: Process,
  times: readonly number[],
  noise: Noise,
  firstHalf?: Value,
): Value {
  const last = times.length - 1;
  const [up, down] = [1, -1].map((value) =>
    process.trace(times, pinned(process, noise, last - 1, value)),
  );
  const share = firstHalf === undefined ? 1 : Math.SQRT1_2;
  const slope = multiply(subtract(up.spot(last), down.spot(last)), share / 2);
  const centre = multiply(add(up.spot(last), down.spot(last)), 0.5);
  const mean = multiplyAdd(slope, firstHalf ?? 0, centre);

  const sign = signOf(type);
  const deviation = add(abs(slope), LEAST_DEVIATION);
  const distance = divide(multiplyAdd(subtract(mean, strike), sign, -STRICTNESS), deviation);
  const probability = normalCdf(distance);
  const density = multiply(exp(multiply(square(distance), -0.5)), sign / Math.sqrt(2 * Math.PI));
  const asset = multiplyAdd(mean, probability, multiply(deviation, density));
  const paid = pays === 'cash' ? multiply(probability, cash) : asset;
  return multiplyAdd(paid, up.discount(maturity), up.fault?.() ?? 0);
}
