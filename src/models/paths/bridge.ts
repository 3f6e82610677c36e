// What happens between two times of the grid, given both ends. For a Brownian bridge from a to b
// with quadratic variation v (Glasserman, "Monte Carlo methods in financial engineering", 6.4):
//   it crosses H, when both ends are on one side, with probability exp(-2 (a - H)(b - H)/v);
//   its maximum is (a + b + √((b - a)² - 2 v log U))/2;
//   its time average is (a + b)/2 + √(v/12) Z.
// All three are exact in law under constant volatility, and of weak order 1 otherwise.

import {
  abs,
  add,
  divide,
  exp,
  less,
  log,
  max,
  min,
  multiply,
  multiplyAdd,
  select,
  sqrt,
  square,
  subtract,
} from '../../program/arithmetic.js';
import { isConstant, type Value } from '../../program/graph.js';
import { SLOTS } from '../noise/noise.js';
import { safeLog, TINY } from './dynamics.js';
import type { Bridge, Path } from './path.js';

/** 1 looks up, to a maximum or a barrier above. -1 looks down. */
export type Direction = 1 | -1;

/** A bridge whose extremes lie `lean` above those of a Brownian one. */
export interface LeaningBridge extends Bridge {
  lean?: Value;
}

/**
 * The bridge of a step whose quadratic variation rises by `skew` for each unit that the coordinate
 * does, as under correlated stochastic volatility. Lamperti's transform then moves an extreme up by
 * -skew log(U)/8, and in the step that holds the extreme of the whole path -log U has mean 2. That
 * is the whole error of order h. It fades where the step is too long for the expansion.
 */
export function skewed(bridge: Bridge, skew: number): LeaningBridge {
  if (skew === 0) return bridge;
  const { variance } = bridge;
  return {
    ...bridge,
    lean: divide(multiply(variance, skew / 4), add(variance, skew * skew + TINY)),
  };
}

/** How far each end is from the barrier: positive on the near side. */
function clearances(bridge: LeaningBridge, barrier: number, direction: Direction): [Value, Value] {
  const level = subtract(
    bridge.coordinates === 'log' ? Math.log(barrier) : barrier,
    bridge.lean ?? 0,
  );
  const clearance = (x: Value): Value =>
    direction === 1 ? subtract(level, x) : subtract(x, level);
  return [max(clearance(bridge.from), 0), clearance(bridge.to)];
}

export function crossingProbability(bridge: Bridge, barrier: number, direction: Direction): Value {
  const [start, end] = clearances(bridge, barrier, direction);
  const product = multiply(start, max(end, 0));
  return exp(multiply(product, divide(-2, max(bridge.variance, TINY))));
}

/** With n rounds of images the error is below 2 exp(-2 n² w²/v). Six keep it near 1e-8 up to this v/w². */
const WIDEST_BRIDGE = 3.6;
const MOST_IMAGES = 6;
/** For a variance that differs from path to path, whose steps are short. */
const FEW_IMAGES = 2;

/**
 * The chance of touching either level, by the method of images. With both ends x and y measured from
 * the lower level, and w the width, the bridge stays inside with probability
 *   Σₖ exp(-2 k w (k w + y - x)/v) - exp(-2 (k w + x)(k w + y)/v),   over all whole k.
 */
export function leavingProbability(bridge: Bridge, below: number, above: number): Value {
  const width = bridge.coordinates === 'log' ? Math.log(above / below) : above - below;
  const { variance } = bridge;
  const known = isConstant(variance);
  // A bridge so much wider than the corridor stays inside with a chance below 1e-6.
  if (known && less(WIDEST_BRIDGE * width ** 2, variance)) return 1;
  const [x, y] = clearances(bridge, below, -1).map((end) => min(max(end, 0), width));
  const scale = divide(-2, max(variance, TINY));
  const image = (a: Value, b: Value): Value => exp(multiply(multiply(a, b), scale));
  const rise = subtract(y, x);
  let chance: Value = 0;
  for (let k = 1; k <= (known ? MOST_IMAGES : FEW_IMAGES); k++) {
    const [near, far] = [(k - 1) * width, k * width];
    const reflected = add(
      image(add(x, near), add(y, near)),
      image(subtract(far, x), subtract(far, y)),
    );
    const shifted = add(image(far, add(far, rise)), image(far, subtract(far, rise)));
    chance = add(chance, subtract(reflected, shifted));
    if (known && less(variance, far ** 2 / 10)) return chance;
  }
  // A series cut short falls below the truth, and far below on a long step.
  return max(chance, max(image(x, y), image(subtract(width, x), subtract(width, y))));
}

/**
 * The share of the step at which the barrier is first hit, given that it is: `late` with that chance,
 * and else `early`. share/(1 - share) is inverse Gaussian, and these are the two roots of the
 * transformation of a normal by Michael, Schucany and Haas (1976).
 */
export function hitShares(
  bridge: Bridge,
  barrier: number,
  direction: Direction,
  normal: Value,
): { early: Value; late: Value; lateChance: Value } {
  const [start, signedEnd] = clearances(bridge, barrier, direction);
  const near = add(start, 1e-30);
  const far = add(abs(signedEnd), 1e-30);
  const product = multiply(near, far);
  const half = multiply(square(normal), multiply(bridge.variance, 0.5));
  const root = add(add(product, half), sqrt(multiply(half, multiplyAdd(product, 2, half))));
  const early = divide(square(near), add(square(near), root));
  const late = divide(root, add(root, square(far)));
  return { early, late, lateChance: divide(product, add(root, product)) };
}

/** E[f(that share)], sampled without bias. Averaging over both roots keeps it smooth. */
export function atHit(
  path: Path,
  step: number,
  barrier: number,
  direction: Direction,
  f: (share: Value) => Value,
): Value {
  const normal = path.noise.normal(step, SLOTS.hitTime);
  const { early, late, lateChance } = hitShares(path.bridge(step), barrier, direction, normal);
  return multiplyAdd(lateChance, subtract(f(late), f(early)), f(early));
}

/** The extreme of the step, in the bridge's coordinates. */
export function extreme(path: Path, step: number, direction: Direction): Value {
  const { from, to, variance, lean = 0 }: LeaningBridge = path.bridge(step);
  const excess = multiply(multiply(variance, -2), log(path.noise.uniform(step, SLOTS.extreme)));
  const reach = sqrt(add(square(subtract(to, from)), excess));
  return multiplyAdd(reach, direction / 2, multiplyAdd(add(from, to), 0.5, lean));
}

function averageCoordinate(path: Path, step: number, { from, to, variance }: Bridge): Value {
  const deviation = sqrt(multiply(variance, 1 / 12));
  return multiplyAdd(
    deviation,
    path.noise.normal(step, SLOTS.average),
    multiply(add(from, to), 0.5),
  );
}

/** The time average of the underlying over the step. */
export function average(path: Path, step: number): Value {
  const bridge = path.bridge(step);
  const centre = averageCoordinate(path, step, bridge);
  if (bridge.coordinates === 'linear') return centre;
  // The arithmetic mean exceeds the geometric one by half the log's variance along the step, which
  // given the ends is ((b - a)² + v)/12. What is left is of order v².
  const rise = subtract(bridge.to, bridge.from);
  const spread = multiplyAdd(rise, rise, bridge.variance);
  const near = exp(multiplyAdd(spread, 1 / 24, centre));
  // That expansion grows without bound, so a step of wild size takes the trapezoid rule.
  if (less(bridge.variance, 0.1) === 1 && !isConstant(rise)) return near;
  return select(less(spread, 4), near, multiply(add(exp(bridge.from), exp(bridge.to)), 0.5));
}

/** The time average of the underlying's logarithm over the step. */
export function logAverage(path: Path, step: number): Value {
  const bridge = path.bridge(step);
  const centre = averageCoordinate(path, step, bridge);
  if (bridge.coordinates === 'log') return centre;
  const rise = subtract(bridge.to, bridge.from);
  const spread = divide(multiplyAdd(rise, rise, bridge.variance), max(square(centre), TINY));
  return multiplyAdd(select(less(spread, 4), spread, 4), -1 / 24, safeLog(centre));
}
