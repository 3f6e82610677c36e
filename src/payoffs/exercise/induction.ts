// Longstaff and Schwartz's (2001) backward induction. With Y the hedged cash flow that a path goes
// on to earn after a date, and h what exercise pays there: exercise where h > E[Y | state], by
// regression, and hand back to the date before (h if exercised, else Y) less the hedge's gain.
import type { Work } from '../../engines/work.js';
import { add, multiply, select, subtract } from '../../program/arithmetic.js';
import { load, type Value } from '../../program/graph.js';
import { type Decision, type Fitted, isCandidate, type Lesson, type Regression } from './claim.js';
import { regressionGroups, solve } from './regression.js';
import { always, never, type Rule } from './rule.js';
import { run, type Slice, type TrainingSet, visitBackwards } from './training-set.js';

/**
 * The input's columns are the state on this date, the state on the next, and what each path earns
 * by waiting at the next. The first regression brings the last back to this date, in place.
 */
function learn(
  { claim, batch }: TrainingSet,
  input: Float64Array,
  { date, scales }: Slice,
  next: Decision,
): Work<Lesson> {
  const { width } = claim;
  let broughtBack = false;
  function* regress({ terms, among, hedge }: Regression): Work<Fitted> {
    const [moments, [earned]] = yield* run({ ...batch, input }, () => {
      const columns = Array.from({ length: 2 * width + 1 }, (_, i) => load(i));
      const now = claim.snapshot(date, columns.slice(0, width));
      const then = claim.snapshot(date + 1, columns.slice(width, -1));
      let waiting: Value = columns[2 * width];
      if (!broughtBack) {
        waiting = add(select(next(then), then.paid, waiting), subtract(then.owed, now.owed));
        waiting = subtract(waiting, claim.trainingGain(now, then));
      }
      waiting = subtract(waiting, hedge?.(now, then) ?? 0);
      const taken = multiply(isCandidate(now), among?.(now) ?? 1);
      const groups = regressionGroups(taken, subtract(waiting, now.proxy.value), terms(now, then));
      return { groups, tables: [[waiting]], inputColumns: columns.length };
    });
    input.set(earned, 2 * width * batch.count);
    broughtBack = true;
    return solve(moments);
  }
  return claim.fit(regress, scales);
}

/** Today's decisions are to wait, since there is nothing to regress on. */
export function* inductBackwards(trainingSet: TrainingSet): Work<Rule> {
  const { claim, batch } = trainingSet;
  const size = claim.width * batch.count;
  const input = new Float64Array(2 * size + batch.count);
  const last = claim.indices.length - 1;
  const lessons = claim.indices.map(
    (_, date): Lesson => ({ decision: date < last ? never : always }),
  );
  yield* visitBackwards(trainingSet, function* (slice) {
    const { date, states } = slice;
    input.copyWithin(size, 0, size).set(states);
    if (date < last)
      lessons[date] = yield* learn(trainingSet, input, slice, lessons[date + 1].decision);
  });
  return {
    claim,
    decisions: lessons.map(({ decision }) => decision),
    hedges: lessons.map(({ hedge }) => hedge),
  };
}
