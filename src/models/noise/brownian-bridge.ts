// Builds a Brownian path from its coarsest feature to its finest, so that the first few draws decide
// most of it (Caflisch, Morokoff and Owen 1997). An increment D over l + r is split by a draw Z:
//   left = D l/(l + r) + s Z,   right = D r/(l + r) - s Z,   s = √(l r/(l + r)).
import { lastAtOrBefore } from '../../base/grid.js';
import { remembered } from '../../base/remembered.js';
import { multiply, multiplyAdd } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';

interface Split {
  from: number;
  middle: number;
  to: number;
  /** The s of the equation. */
  deviation: number;
  /** Its place in the order of importance. The end of the path has rank 0. */
  rank: number;
}

/** Each after the one that it divides. */
function splitsOf(times: readonly number[]): Split[] {
  const splits: Split[] = [];
  const divide = (from: number, to: number): void => {
    if (to - from < 2) return;
    const half = (times[from] + times[to]) / 2;
    const below = lastAtOrBefore(times, half);
    const nearest = half - times[below] <= 1.001 * (times[below + 1] - half) ? below : below + 1;
    const middle = Math.min(Math.max(nearest, from + 1), to - 1);
    const [left, right] = [times[middle] - times[from], times[to] - times[middle]];
    splits.push({
      from,
      middle,
      to,
      deviation: Math.sqrt(left * (right / (left + right))),
      rank: 0,
    });
  };
  const last = times.length - 1;
  divide(0, last);
  for (const { from, middle, to } of splits) {
    divide(from, middle);
    divide(middle, to);
  }
  const depth = ({ from, to }: Split): number =>
    Math.round(Math.log2(times[last] / (times[to] - times[from])));
  for (const [i, split] of splits.toSorted((a, b) => depth(a) - depth(b)).entries()) {
    split.rank = i + 1;
  }
  return splits;
}

/**
 * How much each of the first draws adds to ∫ exposure(t) dW. `exposure` is taken to be constant
 * within a step.
 */
export function influences(
  times: readonly number[],
  exposure: (time: number) => number,
  ranks: number,
): number[] {
  const integrals = [0];
  for (let i = 1; i < times.length; i++) {
    const middle = (times[i - 1] + times[i]) / 2;
    integrals.push(integrals[i - 1] + exposure(middle) * (times[i] - times[i - 1]));
  }
  const mean = (from: number, to: number): number =>
    (integrals[to] - integrals[from]) / (times[to] - times[from]);
  const last = times.length - 1;
  const shares = [mean(0, last) * Math.sqrt(times[last])];
  for (const { from, middle, to, deviation, rank } of splitsOf(times)) {
    if (rank < ranks) shares[rank] = deviation * (mean(from, middle) - mean(middle, to));
  }
  return shares;
}

/**
 * `Noise.increment` from independent normals. Each is asked for with the first step that needs it,
 * so a path of n steps holds only about log₂ n values at once.
 */
export function brownianBridge(
  times: readonly number[],
  draw: (rank: number, factor: number, step: number) => Value,
): (step: number, factor: number) => Value {
  const splits = splitsOf(times);
  const last = times.length - 1;

  const build = (factor: number): Value[] => {
    // The increment of the piece that starts at i is scales[i] values[i], which saves two
    // multiplications in each split.
    const values = new Array<Value>(last).fill(draw(0, factor, 0));
    const scales = new Array<number>(last).fill(Math.sqrt(times[last]));
    for (const { from, middle, to, deviation, rank } of splits) {
      const [left, right] = [times[middle] - times[from], times[to] - times[middle]];
      const slope = scales[from] / (left + right) / deviation;
      const z = draw(rank, factor, from);
      values[middle] = multiplyAdd(values[from], -right * slope, z);
      values[from] = multiplyAdd(values[from], left * slope, z);
      [scales[from], scales[middle]] = [deviation, -deviation];
    }
    return values.map((value, i) =>
      multiply(value, scales[i] / Math.sqrt(times[i + 1] - times[i])),
    );
  };

  const built = remembered(build);
  return (step, factor) => built(factor)[step];
}
