// Importance sampling from an even mixture of drifts, with one weight over the whole of it
// (Hesterberg 1995; Owen and Zhou 2000). With x the path's broad coordinates, and φ their density,
//   w = n φ(x) / (φ(x) + φ(x/s)/sᵈ + Σ φ(x - θₖ)).
// Of its n parts the first is not drifted, which keeps every weight below n. The second is s times
// as wide, and looks in all directions for what the drifts do not know of.
import { type Noise, SLOTS } from '../../models/noise/noise.js';
import { type Segments, segmentsOf, withinSteps } from '../../models/noise/segments.js';
import {
  add,
  divide,
  exp,
  floor,
  lookup,
  multiply,
  multiplyAdd,
  square,
  subtract,
  sum,
  weightedSum,
} from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Draw, Target } from '../target.js';

/** A limit: with a drift each way along every factor, the mixture then has 64 parts. */
export const MIXTURE_FACTORS = 31;
/** `SLOTS.importanceSearch` has this many slots in a step. */
const SLOTS_IN_A_STEP = 8;

export interface Mixture {
  segments: Segments;
  /** The shift of each part's coordinates. */
  shifts: readonly (readonly number[])[];
  /** The standard deviation of each part's coordinates. */
  widths: readonly number[];
}

export function mixtureSegments({ times, factors, watchedSlot }: Target): Segments {
  const segments = segmentsOf(times, factors, MIXTURE_FACTORS);
  return watchedSlot === undefined
    ? segments
    : withinSteps(segments, times.length - 1, watchedSlot);
}

/** A path of the part with this index, and the coordinates that it comes to. */
export function partOf(
  { segments, shifts, widths }: Mixture,
  noise: Noise,
  index: Value,
): { noise: Noise; point: Value[] } {
  const coordinates = segments.coordinates(noise);
  // A part is widened by normals of its own, since the path's coordinates are known only at its end.
  const extras = widths.map((width) => Math.sqrt(width * width - 1));
  const extra = extras.some(Boolean) ? lookup(extras, index) : 0;
  const shift = shifts[0].map((_, i) => {
    const slot = SLOTS.importanceSearch + (i % SLOTS_IN_A_STEP);
    const normal = noise.normal(Math.floor(i / SLOTS_IN_A_STEP), slot);
    const entries = shifts.map((each) => each[i]);
    return multiplyAdd(extra, normal, lookup(entries, index));
  });
  const point = coordinates.map((value, i) => add(value, shift[i]));
  return { noise: { ...segments.shifted(noise, shift), inTail: true }, point };
}

/** The density of each part at the point, over that of an unshifted normal of width `base`. */
export function densityRatios({ shifts, widths }: Mixture, point: Value[], base = 1): Value[] {
  const radius = sum(point.map(square));
  return shifts.map((shift, k) => {
    const precision = widths[k] ** -2;
    const pulls = shift.map((entry) => entry * precision);
    const level =
      point.length * Math.log(base / widths[k]) - (precision * Math.hypot(...shift) ** 2) / 2;
    const linear = add(weightedSum(pulls, point), level);
    return exp(multiplyAdd(radius, (base ** -2 - precision) / 2, linear));
  });
}

/** The leading digits of a Sobol coordinate pick the part, so each part has a net of its own. */
export function split({ shifts }: Mixture, uniform: Value): { part: Value; rest: Value } {
  const scaled = multiply(uniform, shifts.length);
  const part = floor(scaled);
  return { part, rest: subtract(scaled, part) };
}

export function anyPart({ shifts }: Mixture, noise: Noise): Value {
  return multiply(noise.uniform(0, SLOTS.importanceSide), shifts.length);
}

export function drawFrom(mixture: Mixture, plain: Noise, part = anyPart(mixture, plain)): Draw {
  const { noise, point } = partOf(mixture, plain, part);
  return { noise, weight: divide(mixture.shifts.length, sum(densityRatios(mixture, point))) };
}
