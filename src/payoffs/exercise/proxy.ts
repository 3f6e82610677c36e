// The value of holding the option to its last date, in closed form. It is exact for one lognormal
// asset. Elsewhere it is a proxy, which serves as a basis function and gives the hedge its deltas.
//
// One asset takes Black's formula. Several take Bachelier's on their combined forward, where the
// best of them counts as θ log Σ exp(Fᵢ/θ). With θ = 0.58 times the deviation of their differences,
// that is the expected maximum of two normals to within about 3% of that deviation.

import { type ForwardMoments, forwardOf } from '../../models/forward-moments.js';
import { safeLog } from '../../models/paths/dynamics.js';
import {
  abs,
  add,
  divide,
  exp,
  log,
  max,
  multiply,
  multiplyAdd,
  sqrt,
  square,
  subtract,
  sum,
  weightedSum,
} from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Basket, Combination } from '../basket.js';
import { bachelier, black } from '../black.js';
import { signOf } from '../terms.js';

// The factor in θ above. A five-asset max-call's standard error was 9% larger at 0.3, and 15% at 1.
const SOFTNESS = 0.58;
/** Keeps a deviation off zero, so that a model with no noise gives the limit. */
const SMALLEST = 1e-100;

export interface European {
  value: Value;
  /** Its slope in each asset. */
  deltas: readonly Value[];
}

/** What the formulas need of an option. */
export interface Terms extends Pick<Basket, 'type' | 'strike' | 'of'>, Combination {
  /** None for a model that is no price. */
  forwardMoments?: ForwardMoments;
}

/** The law of the assets at the last date. */
interface Law {
  /** Today's. */
  spots: readonly number[];
  forwards: readonly Value[];
  variances: readonly Value[];
  correlation: readonly (readonly number[])[];
}

/** Whether Black's formula can price it. */
export function isPlain({ weights, strike }: Pick<Terms, 'weights' | 'strike'>): boolean {
  return weights.length === 1 && weights[0] > 0 && strike >= 0;
}

function lognormal({ type, strike, weights: [weight] }: Terms, law: Law): European {
  const sign = signOf(type);
  const forward = multiply(law.forwards[0], weight);
  const moneyness = subtract(safeLog(forward), safeLog(strike));
  const { value, share } = black(sign, forward, strike, law.variances[0], moneyness);
  return { value, deltas: [multiply(share, sign * weight)] };
}

/** Relative to the size of one asset: the deviations of their sum, of one, and of a difference. */
function deviations(sizes: readonly number[], { variances, correlation }: Law): Value[] {
  const count = sizes.length;
  const typical = sizes.reduce((total, size) => total + Math.abs(size), SMALLEST) / count;
  const own = sizes.map((size, i) => multiply(sqrt(variances[i]), size / typical));
  const squares = sum(own.map(square));
  const total = sum(own.map((entry, i) => multiply(entry, weightedSum(correlation[i], own))));
  const pairs = Math.max(1, (count * (count - 1)) / 2);
  const differences = divide(subtract(multiply(squares, count), total), pairs);
  return [total, divide(squares, count), differences].map((variance) => sqrt(max(variance, 0)));
}

function normal({ type, strike, of, weights, level }: Terms, law: Law): European {
  const sign = signOf(type);
  const levels = weights.map((weight, i) => multiply(law.forwards[i], weight));
  const sizes = weights.map((weight, i) => weight * law.spots[i]);
  const [ofSum, ofOne, ofDifference] = deviations(sizes, law);
  let centre = level(law.forwards);
  let slopes: readonly Value[] = weights;
  const size = of === 'sum' ? divide(sum(levels.map(abs)), levels.length) : abs(centre);
  if (of !== 'sum') {
    const width = multiplyAdd(size, multiply(ofDifference, SOFTNESS), SMALLEST);
    const sharpness = divide(of === 'max' ? 1 : -1, width);
    const odds = levels.map((entry) => exp(multiply(subtract(entry, centre), sharpness)));
    const total = sum(odds);
    const share = divide(1, total);
    slopes = odds.map((entry, i) => multiply(multiply(entry, weights[i]), share));
    centre = add(centre, divide(log(total), sharpness));
  }
  const deviation = multiplyAdd(size, of === 'sum' ? ofSum : ofOne, SMALLEST);
  const excess = multiply(subtract(centre, strike), sign);
  const { probability, timeValue } = bachelier(excess, deviation);
  return {
    value: multiplyAdd(excess, probability, timeValue),
    deltas: slopes.map((slope) => multiply(slope, multiply(probability, sign))),
  };
}

/** `discount` is that of the expiry. With no forward moments, nothing is known. */
export function europeanProxy(
  option: Terms,
  state: readonly Value[],
  time: number,
  expiry: number,
  discount: Value,
): European {
  if (!option.forwardMoments) return { value: 0, deltas: [] };
  const assets = option.forwardMoments.assets.slice(0, option.weights.length);
  const { value, deltas } = (isPlain(option) ? lognormal : normal)(option, {
    spots: option.forwardMoments.start,
    forwards: assets.map((asset, i) => forwardOf(asset, state[i], time, expiry)),
    variances: assets.map((asset) => asset.variance(time, expiry, state)),
    correlation: option.forwardMoments.correlation,
  });
  return {
    value: multiply(value, discount),
    deltas: deltas.map((delta, i) =>
      multiply(delta, multiply(discount, assets[i].growth(time, expiry))),
    ),
  };
}
