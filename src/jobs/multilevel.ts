// Multilevel Monte Carlo: a price to a root mean square error, as a sum over grids of halving steps.
import type * as v from 'valibot';
import { unsupported, type Warning } from '../base/errors.js';
import { positive, record } from '../base/fields.js';
import { fitRate } from '../base/math/rates.js';
import { dispatch } from '../engines/planning/dispatch.js';
import { inPrecision } from '../engines/precision.js';
import type { Run } from '../engines/run.js';
import type { Task, Work } from '../engines/work.js';
import { fittedOrder } from '../estimators/levels/bias.js';
import { hasOwnFactor } from '../estimators/levels/coupling.js';
import { finest } from '../estimators/levels/hierarchy.js';
import { processOf } from '../models/index.js';
import { jobSchema } from './job.js';
import { MEASURED_REACH } from './levels/capped.js';
import { biasAfter, levelsWithin, type Row, SLOWEST_ALPHA, sumOf, termsOf } from './levels/rmse.js';
import { bookOf } from './pricing/book.js';
import { type Plan, planOf } from './pricing/plan.js';
import { draftsOf, finishEstimate } from './pricing/report.js';
import { readJob } from './read.js';
import type { DraftEstimate, Estimate } from './results.js';

/** Half the rate of the worst sound coupling, which is that of a jump under Euler's scheme. */
const SLOWEST_BETA = 0.25;
/** Even under a scheme of strong order 1, the variance may rise on the coarsest grids. */
const FEWEST_TELLING_LEVELS = 4;

const { today, history, model, payoff, scheme, seed, confidence, precision } = jobSchema.entries;

export const multilevelSchema = record({
  today,
  history,
  model,
  payoff,
  rmse: positive,
  scheme,
  seed,
  confidence,
  precision,
});

export type MultilevelJob = v.InferInput<typeof multilevelSchema>;

export type Level = Row;

interface Table {
  levels: Level[];
  /** The powers of the steps at which the means fall, the variances fall, and the costs grow. */
  alpha: number;
  beta: number;
  gamma: number;
}

export type MultilevelEstimate = Estimate & Table;

function planFor(job: v.InferOutput<typeof multilevelSchema>): Plan {
  const scheme = job.scheme ?? processOf(job.model).levelScheme;
  const book = bookOf({ ...job, scheme, varianceReduction: 'none' });
  const { process } = book;
  const [{ contract }] = book.positions;
  if (contract.train) {
    throw unsupported(
      'payoff.kind',
      `"${job.payoff.kind}" has an exercise rule for one grid only, so its levels do not telescope: use price or americanBounds`,
    );
  }
  const conditional = hasOwnFactor(process) && contract.conditional && !contract.watch;
  return planOf(book, conditional ? { conditional: true } : {});
}

/** The rate at which `size` falls, fitted to the finer half of the levels, where it has settled. */
function rateOf(levels: readonly Level[], size: (level: Level) => number): number | undefined {
  const finer = levels.slice(
    Math.max(1, Math.min(Math.ceil(levels.length / 2), levels.length - 3)),
  );
  return fitRate(finer.map((level) => ({ steps: level.steps, size: size(level) })));
}

function tooBiased(bias: number, steps: number): Warning {
  return {
    code: 'bias',
    message: `The levels have not converged: at ${steps} steps, past which they cost too much, the bias is still about ${bias.toPrecision(2)}. The rmse was not reached, and the interval includes that bias.`,
  };
}

function uncoupled(beta: number): Warning {
  return {
    code: 'coupling',
    message: `The levels do not converge in variance (beta is ${beta.toFixed(2)}): their coupling does not suit this payoff or scheme, and saves nothing. Use price with a tolerance.`,
  };
}

function* multilevelWork(plan: Plan, rmse: number): Work<DraftEstimate & Table> {
  const samples = yield* levelsWithin(plan, rmse);
  const { bias } = biasAfter(plan, samples, 1);
  const terms = termsOf(samples);
  const levels = terms.map(({ payoffVariance, fewHits, ...level }): Level => level);
  const means = samples.slice(1).map(({ steps, differences }) => ({ steps, ...differences[0] }));
  const order = fittedOrder(means, 4) ?? plan.process.expectedOrder(plan.watches);
  const alpha = levels.length > 1 ? Math.max(order, SLOWEST_ALPHA) : 0;
  const beta = rateOf(levels, ({ variance }) => variance);
  const gamma = rateOf(levels, ({ cost }) => 1 / cost);

  const { times } = finest(samples).target;
  const { steps, fewHits, variance, payoffVariance } = terms[terms.length - 1];
  const warnings: Warning[] = [];
  if (bias > rmse * Math.SQRT1_2) warnings.push(tooBiased(bias, steps));
  // Differences that are only rounding have no rate to speak of.
  const real = !fewHits && variance > 1e-16 * payoffVariance;
  const telling = real && (levels.length >= FEWEST_TELLING_LEVELS || plan.process.order.strong < 1);
  if (telling && beta !== undefined && beta < SLOWEST_BETA) warnings.push(uncoupled(beta));

  const { paths, value, stdError } = sumOf(samples);
  const statistics = [{ value, stdError, degrees: Infinity, fewHits, replicates: [value] }];
  const [draft] = draftsOf({ ...plan, times }, { statistics, paths, warnings }, MEASURED_REACH);
  const [low, high] = draft.interval;
  return {
    ...draft,
    interval: [low - bias, high + bias],
    bias,
    levels,
    alpha,
    beta: beta ?? 0,
    gamma: gamma ?? 0,
  };
}

export function multilevelTask(
  job: MultilevelJob,
  run: Run = {},
): Task<DraftEstimate & Table, MultilevelEstimate> {
  const valid = readJob(multilevelSchema, job, run);
  return inPrecision(valid.precision, () => ({
    work: multilevelWork(planFor(valid), valid.rmse),
    finish: finishEstimate,
  }));
}

/** Prices a payoff to a root mean square error against its true value, bias included. */
export async function multilevel(job: MultilevelJob, run?: Run): Promise<MultilevelEstimate> {
  return dispatch(multilevelTask, job, run);
}
