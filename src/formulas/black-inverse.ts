// Black's formula for the option out of the money, and its inverse. Per unit of the lesser of the
// forward and the strike, with k = |log(K / F)| and s the deviation of log S, that option is worth
//   b(k, s) = Φ(d) - exp(k) Φ(d - s),   d = s/2 - k/s,   and ∂b/∂s = φ(d).
// log b is concave in s, so Newton's method on it converges from any price, and quadratically.

import { normalCdf, normalDensity, scaledTail } from '../base/math/normal.js';

const MAX_DEVIATION = 100;
const MAX_ROUNDS = 200;

export function timeValue(distance: number, deviation: number): number {
  const d = deviation / 2 - distance / deviation;
  // Both terms share the factor exp(-d²/2), which is taken out so that neither overflows.
  const factor = Math.exp((-d * d) / 2);
  const far = scaledTail(deviation - d);
  return d < 0 ? factor * (scaledTail(-d) - far) : normalCdf(d) - factor * far;
}

/** ∂b/∂s. */
export function timeValueSlope(distance: number, deviation: number): number {
  return normalDensity(deviation / 2 - distance / deviation);
}

/** The s at which b(k, s) is `value`, which must lie between 0 and 1. A `guess` saves a few rounds. */
export function impliedDeviation(distance: number, value: number, guess?: number): number {
  let [low, high] = [1e-20, MAX_DEVIATION];
  let deviation = guess ?? Math.max(distance / Math.sqrt(2 - 2 * Math.log(value)), 2.5 * value);
  for (let round = 0; round < MAX_ROUNDS && high - low > 1e-15 * high; round++) {
    const reached = timeValue(distance, deviation);
    if (reached < value) low = deviation;
    else high = deviation;
    const step = (Math.log(value / reached) * reached) / timeValueSlope(distance, deviation);
    if (Math.abs(step) < 1e-9 * deviation) return deviation + step;
    deviation += step;
    if (!(deviation > low && deviation < high)) deviation = Math.sqrt(low * high);
  }
  return deviation;
}
