// What a pilot teaches an adjoint program: the slopes of its controls, and how wide to make the step
// that stands for each comparison.

import { lastAtOrBefore } from '../../../base/grid.js';
import { leastSquares } from '../../../base/math/least-squares.js';
import type { Moments } from '../../../engines/moments.js';
import type { Threshold } from '../../../program/soften.js';

/** Only the scale of a margin and the slopes of the controls are wanted of them. */
export const PILOT_PATHS = 512;
/** The pilot's steps are this sharp, so that it sees the payoff as it is. */
export const PILOT_SHARPNESS = 2 ** 40;
/**
 * A threshold's half-width is this share of its margin's deviation, over the ninth root of the
 * paths. That power balances a bias like h⁴ against a variance like 1/(N h). At 65,536 paths a note's
 * delta was off by 0.2 of its error at 2.4, and by 0.8 at 3.2. Kernels of order 6 and 8 gave the
 * same noise for the same bias.
 */
const WIDTH = 2.6;
/** For a path's nearest approach. That note's vega was off by 0.3 errors at 1.2, and by 1 at 1.6. */
const LATCHED_SHARE = 1.4 / WIDTH;
/** A margin that varies by less than this share of itself is the same on every path of the pilot. */
const STILL = 1e-6;

/**
 * The share of each margin's deviation that a step may blur. A level that is tested on many dates is
 * blurred only by what the margin moves between two of them. Else each date would take its share of a
 * path that stays near the level.
 */
export function freshShares(thresholds: readonly Threshold[], times: readonly number[]): number[] {
  const stepsOf = new Map<number | undefined, number[]>();
  for (const { level, step } of thresholds.toSorted((a, b) => a.step - b.step)) {
    const steps = stepsOf.get(level) ?? [-1];
    if (steps.at(-1) !== step) steps.push(step);
    stepsOf.set(level, steps);
  }
  const end = (step: number): number => times[Math.min(step + 1, times.length - 1)];
  return thresholds.map(({ level, step, latched }) => {
    const steps = stepsOf.get(level) as number[];
    return latched
      ? LATCHED_SHARE
      : Math.sqrt(1 - end(steps[lastAtOrBefore(steps, step) - 1]) / end(step));
  });
}

/** Engines differ in the last digits, which must not reach the program. */
function rounded(value: number): number {
  return Number.isFinite(value) ? Number(value.toPrecision(4)) : 0;
}

/** The moments are those of a quantity, followed by so many controls. */
export function controlSlopes(moments: Moments, controls: number): number[] {
  const size = controls + 1;
  const products = Array.from({ length: size * size }, (_, at) =>
    moments.comoment(Math.floor(at / size), at % size),
  );
  // A control that varies only by rounding explains nothing.
  const negligible = Array.from(
    { length: controls },
    (_, i) => 1e-11 * moments.comoment(i + 1) + moments.count * (1e-12 * moments.mean(i + 1)) ** 2,
  );
  return leastSquares(products, negligible).map(rounded);
}

/** One over each half-width. `margins` holds the pilot's mean and mean square of each margin in turn. */
export function sharpnesses(
  shares: readonly number[],
  margins: Float64Array,
  paths: number,
): number[] {
  return shares.map((share, i) => {
    const size = Math.abs(margins[2 * i]);
    const deviation = Math.sqrt(Math.max(0, margins[2 * i + 1] - size * size));
    const scale = (deviation > STILL * size ? deviation : size) / PILOT_SHARPNESS;
    return rounded(paths ** (1 / 9) / (WIDTH * share * scale)) || PILOT_SHARPNESS;
  });
}
