import { overLimit, PathwiseError, unsupported, type Warning } from '../base/errors.js';
import { dispatch } from '../engines/planning/dispatch.js';
import { inPrecision } from '../engines/precision.js';
import type { Run } from '../engines/run.js';
import type { Task, Work } from '../engines/work.js';
import { allowedError, halfWidth, hasTolerance } from '../estimators/effort.js';
import { estimate } from '../estimators/estimate.js';
import type { Statistic } from '../estimators/statistic.js';
import { outlineOf } from '../payoffs/outline.js';
import { type Job, jobSchema } from './job.js';
import { type Book, bookOf } from './pricing/book.js';
import { preparePlan, targetOf } from './pricing/plan.js';
import { draftsOf, finishEstimate, withReceipt } from './pricing/report.js';
import { readJob } from './read.js';
import type { DraftEstimate, Estimate } from './results.js';
import { withinSizes } from './sizes.js';

export interface AmericanBounds {
  lower: Estimate;
  upper: Estimate;
}

/** The rule's value and the gap each get this share of a tolerance, so that their sum meets it. */
const SHARE = Math.SQRT1_2;

/** The work grows as the square of the dates. */
const MAX_DATES = 2048;

const GAVE_UP: Warning = {
  code: 'max-paths',
  message:
    'The dual bound did not reach the tolerance within its limit of outer paths. The interval shows what it did reach.',
};

/** What the rule earns, then the dual bound. */
function* boundsWork(book: Book): Work<DraftEstimate[]> {
  const plan = yield* preparePlan(book);
  const [{ payoff, contract }] = plan.positions;
  if (!contract.gap) {
    throw contract.exercise
      ? unsupported('payoff.events', 'must give rights to one party only, or nothing is a bound')
      : unsupported(
          'payoff.kind',
          'must be "american", or a script with a right: use price for others',
        );
  }
  const { quantity } = payoff;
  const shared = (tolerance?: number): number | undefined => tolerance && tolerance * SHARE;
  const summary = yield* estimate(targetOf(plan), plan.methods, {
    ...plan,
    tolerance: shared(plan.tolerance),
    relativeTolerance: shared(plan.relativeTolerance),
  });
  const [earned] = summary.statistics;

  const allowed = hasTolerance(plan) ? allowedError(plan, earned.value) : undefined;
  const gap = yield* contract.gap({
    ...plan,
    tolerance: shared(allowed && allowed / Math.abs(quantity)),
  });
  const dual: Statistic = {
    ...earned,
    value: earned.value + quantity * gap.value,
    stdError: Math.hypot(earned.stdError, quantity * gap.stdError),
    degrees: Math.min(earned.degrees, gap.degrees),
  };
  if (!Number.isFinite(dual.value + dual.stdError)) {
    throw new PathwiseError('NUMERICAL', 'An inner path of the dual bound turned NaN or infinite');
  }
  const missed = allowed !== undefined && halfWidth(dual, plan.confidence) > allowed;
  const warnings = missed && summary.warnings.length === 0 ? [GAVE_UP] : summary.warnings;
  return [summary, { statistics: [dual], paths: summary.paths + gap.paths, warnings }].flatMap(
    (part) => draftsOf(plan, part),
  );
}

function checkDates(count: number, field: string): void {
  if (count <= MAX_DATES) return;
  throw overLimit(
    field,
    `must be within the limit of ${MAX_DATES} dates for bounds, received ${count}`,
  );
}

export function boundsTask(job: Job, run: Run = {}): Task<DraftEstimate[], AmericanBounds> {
  const valid = readJob(jobSchema, job, run);
  const isOption = 'exercises' in valid.payoff;
  // Refuse too many dates from their count, since making the contract would have to wait for a
  // planner.
  if (isOption) checkDates(outlineOf([valid.payoff], valid).mostDates, 'payoff.exercises');
  const book = bookOf(valid);
  const { dates, train } = book.positions[0].contract;
  if (train) checkDates(dates.length, isOption ? 'payoff.exercises' : 'payoff');
  return inPrecision(book.precision, () => ({
    work: boundsWork(withinSizes(book, run)),
    finish([earned, dual], receipt, run) {
      const [lower, upper] = earned.bound === 'lower' ? [earned, dual] : [dual, earned];
      return {
        lower: finishEstimate({ ...lower, bound: 'lower' }, receipt, run),
        upper: withReceipt({ ...upper, bound: 'upper' }, receipt),
      };
    },
  }));
}

/**
 * Estimates the value of a contract that may be ended early, from below and from above. The gap
 * between the two is what the exercise rule may miss.
 */
export async function americanBounds(job: Job, run?: Run): Promise<AmericanBounds> {
  return dispatch(boundsTask, job, run);
}
