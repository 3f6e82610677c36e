// How fast a scheme's error at maturity falls with its step. With X the underlying and Xₕ the
// scheme's value for it on the same Brownian path (Higham 2001):
//   strong error = E|Xₕ - X|,   weak error = |E[Xₕ - X]|.
import type * as v from 'valibot';
import { laterTime, todayField } from '../../base/dates/fields.js';
import { overLimit, type Warning } from '../../base/errors.js';
import { MAX_PATHS, record, seed, whole } from '../../base/fields.js';
import { buildGrid, mergeDates, refine } from '../../base/grid.js';
import { dispatch } from '../../engines/planning/dispatch.js';
import type { Run } from '../../engines/run.js';
import type { Task, Work } from '../../engines/work.js';
import { estimate } from '../../estimators/estimate.js';
import { fittedOrder } from '../../estimators/levels/bias.js';
import { sharedNoise } from '../../estimators/levels/coupling.js';
import type { Statistic } from '../../estimators/statistic.js';
import type { Target } from '../../estimators/target.js';
import { processOf } from '../../models/index.js';
import type { Process } from '../../models/process.js';
import { schemeSchema } from '../../models/schemes/scheme.js';
import { abs, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { jobModelSchema, jobProcess } from '../calibration/quoted.js';
import { diagnose } from '../pricing/diagnosis.js';
import { readJob } from '../read.js';
import { finishStudy, type Study, stepCounts } from './study.js';

/** A reference this much finer moves the last strong error by 3% at order ½, and 6% at order 1. */
const REFINEMENT = 16;
const LEAST_REFINEMENT = 4;
const MAX_REFERENCE_STEPS = 2 ** 15;
/** An error this small against the underlying is rounding. */
const ROUNDING = 1e-12;

const convergenceSchema = record({
  ...todayField,
  model: jobModelSchema,
  maturity: laterTime,
  scheme: schemeSchema,
  steps: stepCounts,
  paths: whole(2, MAX_PATHS),
  seed,
});

export type ConvergenceJob = v.InferInput<typeof convergenceSchema>;
type ValidJob = v.InferOutput<typeof convergenceSchema>;

export interface ConvergenceRow {
  steps: number;
  strong: number;
  strongStdError: number;
  weak: number;
  weakStdError: number;
}

export interface Convergence {
  /** In the order of `steps`. */
  rows: ConvergenceRow[];
  /** Null, with a warning, unless the error stands clear of its noise on two grids or more. */
  strongOrder: number | null;
  weakOrder: number | null;
  /** What stood for the true path: the exact solution, or the same scheme with this many steps. */
  reference: 'exact' | number;
  warnings: Warning[];
}

interface Solver {
  process: Process;
  times: readonly number[];
}

/** On a grid that holds every other one, so that step counts need not divide each other. */
function referenceOf({ model, maturity, steps }: ValidJob, solvers: readonly Solver[]): Solver {
  const dates = solvers.flatMap(({ times }) => times);
  const union = mergeDates(maturity, dates);
  const best = processOf(model);
  if (best.order.strong === Infinity) return { process: best, times: union };

  const most = Math.max(...steps);
  const refinement = Math.min(REFINEMENT, Math.floor(MAX_REFERENCE_STEPS / most));
  if (refinement < LEAST_REFINEMENT) {
    const limit = MAX_REFERENCE_STEPS / LEAST_REFINEMENT;
    throw overLimit('steps', `must be at most ${limit} where a finer grid is the reference`);
  }
  const longest = maturity / most / refinement;
  const times = refine(union, (length) => Math.ceil(length / longest - 1e-6));
  return { process: solvers[0].process, times };
}

/** The size of the true value, then each solver's absolute and signed error. */
function errorsOf({ model }: ValidJob, reference: Solver, solvers: readonly Solver[]): Target {
  return {
    times: reference.times,
    factors: reference.process.factors,
    diagnose: (draws, batch) => diagnose({ model, positions: [], ...reference }, draws, batch),
    trace(noise) {
      const end = ({ process, times }: Solver): Value =>
        process.trace(times, sharedNoise(times, reference.times, noise)).spot(times.length - 1);
      const truth = end(reference);
      const errors = solvers.map((solver) => subtract(end(solver), truth));
      const values = [abs(truth), ...errors.flatMap((error) => [abs(error), error])];
      return values.map((value) => ({ value, controls: [] }));
    },
  };
}

function rowOf(steps: number, strong: Statistic, weak: Statistic, size: number): ConvergenceRow {
  const real = Number(strong.value > ROUNDING * size);
  return {
    steps,
    strong: real * strong.value,
    strongStdError: real * strong.stdError,
    weak: real * Math.abs(weak.value),
    weakStdError: real * weak.stdError,
  };
}

function noOrder(kind: string): Warning {
  return {
    code: 'no-order',
    message: `The ${kind} error is zero, or lost in its noise, on all grids but one at most, so it has no fitted order. If the scheme has such an error, use more paths or fewer steps.`,
  };
}

function* convergenceWork(job: ValidJob): Work<Study<Convergence>> {
  const { model, maturity, scheme, steps, paths, seed } = job;
  const process = jobProcess(model, scheme);
  const solvers = steps.map((count) => ({
    process,
    times: buildGrid(maturity, process.dates([]), count, maturity),
  }));
  const reference = referenceOf(job, solvers);
  const effort = { paths, seed, confidence: 0.95 };
  const [size, ...errors] = (yield* estimate(errorsOf(job, reference, solvers), {}, effort))
    .statistics;

  const rows = steps.map((count, i) => rowOf(count, errors[2 * i], errors[2 * i + 1], size.value));
  const kinds = ['strong', 'weak'] as const;
  const orders = kinds.map((kind) =>
    fittedOrder(
      rows.map((row) => ({ ...row, value: row[kind], stdError: row[`${kind}StdError`] })),
    ),
  );
  const unfitted = kinds.filter((_, i) => orders[i] === undefined);
  const result: Convergence = {
    rows,
    strongOrder: orders[0] ?? null,
    weakOrder: orders[1] ?? null,
    reference: reference.process === process ? reference.times.length - 1 : 'exact',
    warnings: [...process.warnings, ...unfitted.map(noOrder)],
  };
  return { result, last: { paths, value: size.value, stdError: size.stdError } };
}

export function convergenceTask(
  job: ConvergenceJob,
  run: Run = {},
): Task<Study<Convergence>, Convergence> {
  return { work: convergenceWork(readJob(convergenceSchema, job, run)), finish: finishStudy };
}

/** Measures a scheme's strong and weak error at each step count, and fits their orders. */
export async function convergence(job: ConvergenceJob, run?: Run): Promise<Convergence> {
  return dispatch(convergenceTask, job, run);
}
