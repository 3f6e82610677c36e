// A local volatility σ(t, S): bilinear between the quoted times and spots, and flat outside them.
// A step sees the root mean square over its time at each quoted spot, so that a short burst of
// volatility counts in full on any grid.
import type * as v from 'valibot';
import { time } from '../../base/dates/fields.js';
import { invalid, overLimit } from '../../base/errors.js';
import { list, nonNegative, record } from '../../base/fields.js';
import { lastAtOrBefore } from '../../base/grid.js';
import { lookup, multiplyAdd } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { guidedRankAmong } from '../../program/search.js';
import type { Step } from '../paths/dynamics.js';
import { checkIncreasing, MAX_KNOTS } from './curves.js';

/** Spots times steps, for a surface that changes with time. Each step has a table of its own. */
const MAX_TABLE_ENTRIES = 5e6;

export const surfaceSchema = record({
  times: list(time, 1, MAX_KNOTS),
  spots: list(nonNegative, 1, MAX_KNOTS),
  volatilities: list(list(nonNegative, 1, MAX_KNOTS), 1, MAX_KNOTS),
});

export type Surface = v.InferOutput<typeof surfaceSchema>;

/** The volatility at a spot during one step. */
export type Smile = (spot: Value) => Value;

function check({ times, spots, volatilities }: Surface, field: string): void {
  checkIncreasing(times, `${field}.times`);
  checkIncreasing(spots, `${field}.spots`);
  if (volatilities.length !== times.length) {
    throw invalid(
      `${field}.volatilities`,
      `must have one row for each of the ${times.length} times, received ${volatilities.length}`,
    );
  }
  const at = volatilities.findIndex((row) => row.length !== spots.length);
  if (at >= 0) {
    throw invalid(
      `${field}.volatilities[${at}]`,
      `must have one entry for each of the ${spots.length} spots, received ${volatilities[at].length}`,
    );
  }
}

/** The knots on either side of x, and the share of the way between them. */
function bracket(knots: readonly number[], x: number): [number, number, number] {
  const i = lastAtOrBefore(knots, x);
  if (x <= knots[i] || i === knots.length - 1) return [i, i, 0];
  return [i, i + 1, (x - knots[i]) / (knots[i + 1] - knots[i])];
}

function rowAt({ times, volatilities }: Surface, time: number): number[] {
  const [i, next, share] = bracket(times, time);
  return volatilities[i].map((before, j) => before + share * (volatilities[next][j] - before));
}

/** The volatility at one spot, for each quoted time. */
export function profileAt({ spots, volatilities }: Surface, spot: number): number[] {
  const [j, next, share] = bracket(spots, spot);
  return volatilities.map((row) => row[j] + share * (row[next] - row[j]));
}

/** A line from a to b has the mean square (a² + ab + b²)/3. */
function rootMeanSquare(surface: Surface, { start, end, duration }: Step): number[] {
  const { times, spots } = surface;
  const near = times.slice(lastAtOrBefore(times, start), lastAtOrBefore(times, end) + 1);
  const squares = spots.map(() => 0);
  let [from, before] = [start, rowAt(surface, start)];
  for (const to of [...near.filter((time) => time > start && time < end), end]) {
    const after = rowAt(surface, to);
    const weight = (to - from) / (3 * duration);
    for (let j = 0; j < spots.length; j++) {
      squares[j] += weight * (before[j] * (before[j] + after[j]) + after[j] * after[j]);
    }
    [from, before] = [to, after];
  }
  return squares.map(Math.sqrt);
}

/** Also checks the rules between the surface's fields. */
export function smilesOf(surface: Surface, field: string): (step: Step) => Smile {
  check(surface, field);
  const { spots, volatilities } = surface;
  const cellOf = guidedRankAmong(spots);

  // Cell j is the line that ends at spots[j]. The first and the last are the flat wings.
  const smileOf = (row: readonly number[]): Smile => {
    const slopes = [...row, 0].map((next, j) =>
      j === 0 || j === row.length ? 0 : (next - row[j - 1]) / (spots[j] - spots[j - 1]),
    );
    const intercepts = slopes.map((slope, j) =>
      j === 0 ? row[0] : row[j - 1] - slope * spots[j - 1],
    );
    return (spot) => {
      const cell = cellOf(spot);
      return multiplyAdd(lookup(slopes, cell), spot, lookup(intercepts, cell));
    };
  };

  const [first] = volatilities;
  if (volatilities.every((row) => row.every((value, j) => value === first[j]))) {
    const steady = smileOf(first);
    return () => steady;
  }
  let last: { step: Step; smile: Smile } | undefined;
  return (step) => {
    if (step.index * spots.length > MAX_TABLE_ENTRIES) {
      const problem = `times the steps must be within the limit of ${MAX_TABLE_ENTRIES}`;
      throw overLimit(`${field}.spots`, `${problem}: use fewer of either`);
    }
    if (last?.step !== step) last = { step, smile: smileOf(rootMeanSquare(surface, step)) };
    return last.smile;
  };
}
