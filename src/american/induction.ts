// Longstaff and Schwartz's (2001) backward induction. With Y the hedged cash flow that a path goes
// on to earn after a date, and h what exercise pays there: exercise where h > E[Y | state], by
// regression, and hand back to the date before (h if exercised, else Y) less the hedge's gain.
import type { Batch } from '../engines/engine.js';
import { type Moments, readMoments } from '../engines/moments.js';
import type { Work } from '../engines/work.js';
import type { Path } from '../paths/path.js';
import { select, subtract } from '../program/arithmetic.js';
import { compile, type Outputs } from '../program/compile.js';
import { load } from '../program/graph.js';
import { coordinatesOf, type Scale } from './basis.js';
import { type Calendar, hedgeGain, type Option, type Snapshot, snapshotOf } from './option.js';
import { decisionFrom, regressionGroups } from './regression.js';
import { always, type Decision, never } from './rule.js';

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

/** A decision for each date. Today's is to wait, since all paths share one state there. */
export function* inductBackwards(course: Course): Work<Decision[]> {
  const { option, calendar, batch } = course;
  const { width } = option;
  const dates = calendar.indices.filter((index) => index > 0);
  const window = Math.max(1, Math.floor(MOST_KEPT / batch.count / width));
  const inputColumns = 2 * width + 1;
  // The state on a date, the state on the next, and what is earned after the next.
  const input = new Float64Array(inputColumns * batch.count);
  const loaded = ({ index }: Slice, first: number): Snapshot =>
    snapshotOf(
      option,
      calendar,
      index,
      Array.from({ length: width }, (_, i) => load(first + i)),
    );

  const decisions: Decision[] = [];
  let later: Slice | undefined;
  while (dates.length > 0) {
    for (const slice of (yield* simulate(course, dates.splice(-window))).reverse()) {
      input.copyWithin(width * batch.count, 0, width * batch.count);
      for (const [i, column] of slice.columns.entries()) input.set(column, i * batch.count);
      if (later) {
        const next = later;
        const [moments, [earned]] = yield* run({ ...batch, input }, () => {
          const [now, then] = [loaded(slice, 0), loaded(next, width)];
          const value = select(decisions[0](then), then.paid, load(2 * width));
          const waiting = subtract(value, hedgeGain(option, now, then));
          const groups = regressionGroups(option, now, slice.scales, waiting);
          return { groups, tables: [[waiting]], inputColumns };
        });
        input.set(earned, 2 * width * batch.count);
        decisions.unshift(decisionFrom(option, slice.scales, moments));
      } else decisions.push(always);
      later = slice;
    }
  }
  return calendar.indices[0] === 0 ? [never, ...decisions] : decisions;
}
