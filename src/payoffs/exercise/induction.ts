// Longstaff and Schwartz's (2001) backward induction. With Y the hedged cash flow that a path goes
// on to earn after a date, and h what exercise pays there: exercise where h > E[Y | state], by
// regression, and hand back to the date before (h if exercised, else Y) less the hedge's gain.
import type { Work } from '../../engines/work.js';
import { add, select, subtract } from '../../program/arithmetic.js';
import { derivativeAlong } from '../../program/derivative.js';
import { load, type Node, type Value } from '../../program/graph.js';
import { basisOf } from './basis.js';
import { hedgeGain, type Snapshot, snapshotOf, surprises, varianceGain } from './option.js';
import {
  type Basis,
  decisionFrom,
  premium,
  regressionGroups,
  solve,
  withHinges,
} from './regression.js';
import { always, type Decision, isCandidate, never } from './rule.js';
import { run, type Slice, type TrainingSet, visitBackwards } from './training-set.js';

/** A date that has been decided. */
interface Decided {
  index: number;
  decision: Decision;
}

/**
 * The decision on one date, in two fits. The first finds the boundary and the slope of the premium.
 * The second bends at that boundary, and has less noise, since it hedges that slope too.
 *
 * The input's columns are the state on this date, the state on the next, and what each path earns
 * by waiting at the next. The last is brought back to this date in place.
 */
function* learn(
  { option, calendar, batch }: TrainingSet,
  input: Float64Array,
  slice: Slice,
  next: Decided,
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
    subtract(
      select(next.decision(then), then.paid, later),
      add(hedgeGain(option, now, then), varianceGain(option, now, then)),
    ),
  );
  const bent = withHinges(smooth, first);
  const second = yield* regress(bent, (now, then, waiting) => {
    const moves = surprises(option, now, then);
    const along = derivativeAlong(now.state.slice(0, moves.length) as Node[], moves);
    return subtract(waiting, select(isCandidate(now), along(premium(first, smooth(now))), 0));
  });
  return decisionFrom(bent, second);
}

/** A decision for each date. Today's is to wait, since there is nothing to regress on. */
export function* inductBackwards(trainingSet: TrainingSet): Work<Decision[]> {
  const { option, calendar, batch } = trainingSet;
  const size = option.width * batch.count;
  const input = new Float64Array(2 * size + batch.count);
  const decided: Decided[] = [];
  yield* visitBackwards(trainingSet, function* (slice) {
    input.copyWithin(size, 0, size).set(slice.states);
    const next = decided.at(-1);
    const decision = next ? yield* learn(trainingSet, input, slice, next) : always;
    decided.push({ index: slice.index, decision });
  });
  const decisions = decided.reverse().map(({ decision }) => decision);
  return calendar.indices[0] === 0 ? [never, ...decisions] : decisions;
}
