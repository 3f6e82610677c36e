// From statistics to the estimates that users see, with the warnings that belong to each.

import type { Warning } from '../../base/errors.js';
import { extended } from '../../base/extended.js';
import type { Run } from '../../engines/run.js';
import type { Receipt } from '../../engines/work.js';
import { halfWidth } from '../../estimators/effort.js';
import type { Summary } from '../../estimators/estimate.js';
import { cappedSteps } from '../levels/capped.js';
import type { DraftEstimate, Estimate } from '../results.js';
import type { Position } from './book.js';
import { withExercise } from './exercise.js';
import type { Plan } from './plan.js';
import { tailWarnings } from './tails.js';

const LONGEST_PLAUSIBLE_MATURITY = 100;

const FEW_HITS: Warning = {
  code: 'few-hits',
  message:
    'Too few paths paid, or paid differently, for the error bar to mean much. Use more paths, or varianceReduction: { importance: true }.',
};

function unitWarnings({ payoff, field }: Position): Warning[] {
  if (payoff.maturity <= LONGEST_PLAUSIBLE_MATURITY) return [];
  return [
    { code: 'units', message: `${field}.maturity is ${payoff.maturity}. Times are in years.` },
  ];
}

/** `reach` is that of `cappedSteps`. */
function gridWarnings(plan: Plan, { payoff, contract }: Position, reach?: number): Warning[] {
  if (plan.steps !== undefined) return [];
  const step = plan.process.longestStep(payoff.maturity, contract.watch ? [contract.watch] : []);
  return cappedSteps(plan.times, payoff.maturity, step, contract.train ? 1 : reach);
}

/** One for each position, then the total's if the book has one. Further statistics are left alone. */
export function draftsOf(
  plan: Plan,
  { statistics, paths, warnings }: Summary,
  reach?: number,
): DraftEstimate[] {
  const { process, confidence, seed } = plan;
  const own = plan.positions.map((position) =>
    unitWarnings(position).concat(
      tailWarnings(plan, position, paths),
      gridWarnings(plan, position, reach),
    ),
  );
  if (plan.total)
    own.push([...new Map(own.flat().map((warning) => [warning.code, warning])).values()]);
  return own.map((itsWarnings, i) => {
    const { value, stdError, fewHits } = statistics[i];
    const width = halfWidth(statistics[i], confidence);
    const draft: DraftEstimate = {
      // Adding zero turns the -0 of a worthless short position into 0.
      value: value + 0,
      stdError,
      interval: [value - width + 0, value + width],
      confidence,
      paths,
      steps: plan.times.length - 1,
      seed,
      scheme: process.scheme,
      varianceReduction: plan.methods,
      warnings: [...process.warnings, ...itsWarnings, ...(fewHits ? [FEW_HITS] : []), ...warnings],
    };
    return withExercise(
      draft,
      i < plan.positions.length ? [plan.positions[i]] : plan.positions,
      plan,
    );
  });
}

export function withReceipt<Draft extends DraftEstimate>(
  draft: Draft,
  { warnings, ...receipt }: Receipt,
): Draft & Estimate {
  const all = warnings.concat(draft.warnings).map((warning) => ({ ...warning }));
  return extended(draft, { ...receipt, warnings: all });
}

/** `Task.finish` for work that gives one estimate. */
export function finishEstimate<Draft extends DraftEstimate>(
  draft: Draft,
  receipt: Receipt,
  run: Run,
): Draft & Estimate {
  const { paths, value, stdError } = draft;
  run.onProgress?.({ paths, fraction: 1, value, stdError });
  return withReceipt(draft, receipt);
}
