// Where a value falls among known thresholds, with no branch. A few are simply counted, and more are
// bisected, at one table lookup a round.
import { add, lessEqual, lookup, multiplyAdd, weightedSum } from './arithmetic.js';
import type { Value } from './graph.js';

/** How many of some increasing thresholds are at most x. */
export type Rank = (x: Value) => Value;

// Timed on a volatility surface against bisection: counting won at 8 thresholds, and lost 1.4x at
// 24 and 2.8x at 48.
const MAX_COUNTED = 24;
/** Against a guide table, counting won at 8 thresholds and lost at 12. */
const MAX_UNGUIDED = 10;
/** Holds a guide table to 128 kB. */
const MAX_BUCKETS = 2 ** 14;

/** `start` is at most the rank, and at most `slack` below it. */
function bisection(thresholds: readonly number[], start: Rank, slack: number): Rank {
  // A lookup past the end reads the last entry, which no finite x passes.
  const table = [...thresholds, Infinity];
  return (x) => {
    let rank = start(x);
    for (let stride = 2 ** Math.floor(Math.log2(slack)); stride >= 1; stride /= 2) {
      rank = multiplyAdd(lessEqual(lookup(table, add(rank, stride - 1)), x), stride, rank);
    }
    return rank;
  };
}

export function rankAmong(thresholds: readonly number[]): Rank {
  if (thresholds.length > MAX_COUNTED) return bisection(thresholds, () => 0, thresholds.length);
  const ones = thresholds.map(() => 1);
  return (x) =>
    weightedSum(
      ones,
      thresholds.map((threshold) => lessEqual(threshold, x)),
    );
}

/**
 * The rank as a position for `lookup`, which rounds it down and holds it inside its table. Evenly
 * spaced thresholds need no search. For others a guide table over equal buckets (Chen and Asau 1974)
 * replaces all but a round or two. An x within rounding of a threshold may fall on either side of it.
 */
export function guidedRankAmong(thresholds: readonly number[]): Rank {
  const count = thresholds.length;
  const [first] = thresholds;
  const range = thresholds[count - 1] - first;
  const spacing = range / (count - 1);
  if (thresholds.every((each, i) => Math.abs(each - first - i * spacing) < 1e-13 * range))
    return (x) => multiplyAdd(x, 1 / spacing, 1 - first / spacing);
  if (count <= MAX_UNGUIDED) return rankAmong(thresholds);
  const closest = Math.min(...thresholds.slice(1).map((next, i) => next - thresholds[i]));
  const buckets = Math.min(Math.ceil((1.5 * range) / closest), MAX_BUCKETS);
  const density = buckets / range;
  const starts: number[] = [];
  let slack = 0;
  for (let bucket = 0, rank = 0; bucket <= buckets; bucket++) {
    starts.push(rank);
    while (rank < count && (thresholds[rank] - first) * density < bucket + 1) rank++;
    slack = Math.max(slack, rank - starts[bucket]);
  }
  const start: Rank = (x) => lookup(starts, multiplyAdd(x, density, -first * density));
  return bisection(thresholds, start, slack);
}
