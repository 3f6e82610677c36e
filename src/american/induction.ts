// Longstaff and Schwartz's (2001) backward induction. With Y the hedged cash flow that a path goes
// on to earn after a date, and h what exercise pays there: exercise where h > E[Y | state], by
// regression, and hand back to the date before (h if exercised, else Y) less the hedge's gain.
import type { Batch } from '../engines/engine.js';
import { type Moments, readMoments } from '../engines/moments.js';
import type { Work } from '../engines/work.js';
import type { Path } from '../paths/path.js';
import { select, subtract } from '../program/arithmetic.js';
import { compile, type Outputs } from '../program/compile.js';
import { derivativeAlong } from '../program/derivative.js';
import { load, type Node, type Value } from '../program/graph.js';
import { basisOf, coordinatesOf, type Scale } from './basis.js';
import {
  type Calendar,
  hedgeGain,
  type Option,
  type Snapshot,
  snapshotOf,
  surprises,
} from './option.js';
import {
  type Basis,
  decisionFrom,
  premium,
  regressionGroups,
  solve,
  withHinges,
} from './regression.js';
import { always, type Decision, isCandidate, never } from './rule.js';

/** The numbers that are kept at once. Earlier dates are simulated again when their turn comes. */
export const MOST_KEPT = 2 ** 21;

/** An option, and the paths to learn from. */
export interface Course {
  option: Option;
  calendar: Calendar;
  trace(): Path;
  batch: Batch;
}

/** The paths on one date. */
interface Slice {
  index: number;
  columns: Float64Array[];
  scales: Scale[];
}

export function* run(batch: Batch, trace: () => Outputs): Work<[Moments[], Float64Array[]]> {
  const program = compile(trace);
  const { moments, tables } = yield { program, batch };
  return [readMoments(program.groups, moments).map(([group]) => group), tables];
}

function* simulate(course: Course, indices: readonly number[]): Work<Slice[]> {
  const { option } = course;
  const { width } = option;
  const [moments, tables] = yield* run(course.batch, () => {
    const path = course.trace();
    const states = indices.map((index) => path.state(index).slice(0, width));
    return {
      groups: states.flatMap((state) => coordinatesOf(option, state).map(({ value }) => [value])),
      tables: states.flat().map((value) => [value]),
    };
  });
  const scales = moments.map((group) => ({
    mean: group.mean(),
    deviation: Math.sqrt(group.variance()),
  }));
  const each = scales.length / indices.length;
  return indices.map((index, i) => ({
    index,
    columns: tables.slice(i * width, (i + 1) * width),
    scales: scales.slice(i * each, (i + 1) * each),
  }));
}

/**
 * The decision on one date, in two fits. The first finds the boundary and the slope of the premium.
 * The second bends at that boundary, and has less noise, since it hedges that slope too.
 *
 * The input's columns are the state on this date, the state on the next, and what each path earns
 * by waiting at the next. The last is brought back to this date in place.
 */
function* learn(
  { option, calendar, batch }: Course,
  input: Float64Array,
  slice: Slice,
  next: { index: number; decision: Decision },
): Work<Decision> {
  const { width } = option;
  function* regress(
    basis: Basis,
    earn: (now: Snapshot, then: Snapshot, soFar: Value) => Value,
  ): Work<number[]> {
    const [moments, [earned]] = yield* run({ ...batch, input }, () => {
      const columns = Array.from({ length: 2 * width + 1 }, (_, i) => load(i));
      const now = snapshotOf(option, calendar, slice.index, columns.slice(0, width));
      const then = snapshotOf(option, calendar, next.index, columns.slice(width, -1));
      const waiting = earn(now, then, columns[2 * width]);
      const groups = regressionGroups(basis, now, waiting);
      return { groups, tables: [[waiting]], inputColumns: columns.length };
    });
    input.set(earned, 2 * width * batch.count);
    return solve(moments);
  }

  const smooth: Basis = (snapshot) => basisOf(option, snapshot, slice.scales);
  const first = yield* regress(smooth, (now, then, later) =>
    subtract(select(next.decision(then), then.paid, later), hedgeGain(option, now, then)),
  );
  const bent = withHinges(smooth, first);
  const second = yield* regress(bent, (now, then, waiting) => {
    const moves = surprises(option, now, then);
    const along = derivativeAlong(now.state.slice(0, moves.length) as Node[], moves);
    return subtract(waiting, select(isCandidate(now), along(premium(first, smooth(now))), 0));
  });
  return decisionFrom(bent, second);
}

/** A decision for each date. Today's is to wait, since all paths share one state there. */
export function* inductBackwards(course: Course): Work<Decision[]> {
  const { option, calendar, batch } = course;
  const dates = calendar.indices.filter((index) => index > 0);
  const sliceSize = option.width * batch.count;
  const window = Math.max(1, Math.floor(MOST_KEPT / sliceSize));
  const input = new Float64Array(2 * sliceSize + batch.count);

  const decisions: Decision[] = [];
  let next: { index: number; decision: Decision } | undefined;
  while (dates.length > 0) {
    for (const slice of (yield* simulate(course, dates.splice(-window))).reverse()) {
      input.copyWithin(sliceSize, 0, sliceSize);
      for (const [i, column] of slice.columns.entries()) input.set(column, i * batch.count);
      const decision: Decision = next ? yield* learn(course, input, slice, next) : always;
      next = { index: slice.index, decision };
      decisions.push(decision);
    }
  }
  if (calendar.indices[0] === 0) decisions.push(never);
  return decisions.reverse();
}
