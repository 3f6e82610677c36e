// The local volatility during one step, as two tables: the slope and the intercept of each cell of
// spots. A step sees the root mean square over its time at each quoted spot, so that a short burst
// of volatility counts in full on any grid.

import { overLimit } from '../../base/errors.js';
import { lastAtOrBefore } from '../../base/grid.js';
import { lookup, multiplyAdd } from '../../program/arithmetic.js';
import { credit, type PullBack, type Value } from '../../program/graph.js';
import { guidedRankAmong } from '../../program/search.js';
import type { Step } from '../paths/dynamics.js';
import { bracket, checkSurface, rowAt, type Surface } from './surface.js';

/** Spots times steps, for a surface that changes with time. Each step has a table of its own. */
const MAX_TABLE_ENTRIES = 5e6;

/** The volatility at a spot during one step. */
export type Smile = (spot: Value) => Value;

/** The surface's volatilities, of which some may be inputs. */
type Knots = readonly (readonly Value[])[];

/** The volatility at each quoted spot, and its slope by each knot of the rows that it depends on. */
interface Row {
  values: readonly number[];
  slopes(): [row: number, slopes: number[]][];
}

/** A line from a to b has the mean square (a² + ab + b²)/3. */
function rootMeanSquare(surface: Surface, { start, end, duration }: Step): Row {
  const { times, spots } = surface;
  const near = times.slice(lastAtOrBefore(times, start), lastAtOrBefore(times, end) + 1);
  const ends = [start, ...near.filter((time) => time > start && time < end), end];
  const rows = ends.map((time) => rowAt(surface, time));
  const weights = ends.slice(1).map((to, i) => (to - ends[i]) / (3 * duration));
  const values = spots.map((_, j) => {
    let squares = 0;
    for (let i = 0; i < weights.length; i++) {
      const [a, b] = [rows[i][j], rows[i + 1][j]];
      squares += weights[i] * (a * (a + b) + b * b);
    }
    return Math.sqrt(squares);
  });
  const slopes = (): ReturnType<Row['slopes']> => {
    const byRow = new Map<number, number[]>();
    const addEnd = (here: number, there: number, weight: number): void => {
      const [before, after, share] = bracket(times, ends[here]);
      for (const [i, part] of [
        [before, 1 - share],
        [after, share],
      ]) {
        if (part === 0) continue;
        const sums = byRow.get(i) ?? values.map(() => 0);
        for (let j = 0; j < sums.length; j++)
          sums[j] += (part * weight * (2 * rows[here][j] + rows[there][j])) / (2 * values[j]);
        byRow.set(i, sums);
      }
    };
    for (const [i, weight] of weights.entries()) {
      addEnd(i, i + 1, weight);
      addEnd(i + 1, i, weight);
    }
    return [...byRow];
  };
  return { values, slopes };
}

/** Cell j is the line that ends at spots[j]. The first and the last are the flat wings. */
function tablesOf(spots: readonly number[], row: readonly number[]): [number[], number[]] {
  const slopes = [...row, 0].map((next, j) =>
    j === 0 || j === row.length ? 0 : (next - row[j - 1]) / (spots[j] - spots[j - 1]),
  );
  return [slopes, slopes.map((slope, j) => (j === 0 ? row[0] : row[j - 1] - slope * spots[j - 1]))];
}

/** The transposes of `tablesOf`, for the slopes and for the intercepts. */
function pullBacksOf(spots: readonly number[], row: Row, knots: Knots): PullBack[] {
  let byKnot: ReturnType<Row['slopes']> | undefined;
  const last = spots.length;
  const through =
    (ofIntercepts: boolean): PullBack =>
    (adjoints, gradient) => {
      const ofRow = new Float64Array(last);
      for (let j = 1; j < last; j++) {
        const tilt = (adjoints[j] * (ofIntercepts ? -spots[j - 1] : 1)) / (spots[j] - spots[j - 1]);
        ofRow[j] += tilt;
        ofRow[j - 1] -= tilt;
      }
      for (let j = 0; ofIntercepts && j <= last; j++) ofRow[Math.max(j - 1, 0)] += adjoints[j];
      byKnot ??= row.slopes();
      for (const [i, slopes] of byKnot) {
        for (let j = 0; j < last; j++) credit(gradient, knots[i][j], ofRow[j] * slopes[j]);
      }
    };
  return [through(false), through(true)];
}

/** Also checks the rules between the surface's fields. */
export function smilesOf(
  surface: Surface,
  field: string,
  knots: Knots = surface.volatilities,
): (step: Step) => Smile {
  checkSurface(surface, field);
  const { spots, volatilities } = surface;
  const cellOf = guidedRankAmong(spots);
  const hasInputs = knots.some((row) => row.some((knot) => typeof knot !== 'number'));

  const smileOf = (row: Row): Smile => {
    const [slopes, intercepts] = tablesOf(spots, row.values);
    const [ofSlopes, ofIntercepts] = hasInputs ? pullBacksOf(spots, row, knots) : [];
    return (spot) => {
      const cell = cellOf(spot);
      return multiplyAdd(
        lookup(slopes, cell, ofSlopes),
        spot,
        lookup(intercepts, cell, ofIntercepts),
      );
    };
  };

  const [first] = volatilities;
  if (knots.every((row) => row.every((knot, j) => knot === knots[0][j]))) {
    const steady = smileOf({ values: first, slopes: () => [[0, first.map(() => 1)]] });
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
