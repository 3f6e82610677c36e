// Bias against time: one payoff priced under each scheme at each step count.
import * as v from 'valibot';
import { todayField } from '../../base/dates/fields.js';
import type { Warning } from '../../base/errors.js';
import { list, MAX_PATHS, record, seed, whole } from '../../base/fields.js';
import { dispatch } from '../../engines/planning/dispatch.js';
import type { Run } from '../../engines/run.js';
import { staged } from '../../engines/stages.js';
import type { Task, Work } from '../../engines/work.js';
import { closedForm } from '../../formulas/closed-form.js';
import { type Scheme, schemeSchema } from '../../models/schemes/scheme.js';
import { payoffSchema } from '../../payoffs/index.js';
import { historyField } from '../../payoffs/past.js';
import { jobModelSchema } from '../calibration/quoted.js';
import { bookOf } from '../pricing/book.js';
import { planOf } from '../pricing/plan.js';
import { priceTask } from '../pricing/price.js';
import { readJob } from '../read.js';
import { reductionSchema } from '../reduction/schema.js';
import type { DraftEstimate } from '../results.js';
import { finishStudy, MAX_ENTRIES, type Study, stepCounts } from './study.js';

/** A simulated reference has this many times the steps, and the paths, of any row. */
const REFINEMENT = 4;
const MAX_REFERENCE_STEPS = 2 ** 14;

const comparisonSchema = record({
  ...todayField,
  ...historyField,
  model: jobModelSchema,
  payoff: payoffSchema,
  schemes: list(schemeSchema, 1, MAX_ENTRIES),
  steps: stepCounts,
  paths: whole(1, MAX_PATHS / REFINEMENT),
  seed,
  varianceReduction: v.optional(reductionSchema, 'auto'),
});

export type ComparisonJob = v.InferInput<typeof comparisonSchema>;
type ValidJob = v.InferOutput<typeof comparisonSchema>;

export interface ComparisonRow {
  scheme: Scheme;
  steps: number;
  value: number;
  /** The value less the reference. */
  bias: number;
  /** Of the value. That of a simulated reference comes on top in the bias. */
  stdError: number;
  elapsedMs: number;
}

export interface Comparison {
  reference: number;
  /** Zero for a closed form. */
  referenceStdError: number;
  /** For each scheme in turn, each step count. */
  rows: ComparisonRow[];
  warnings: Warning[];
}

/** The model's default scheme, on a grid finer than its own default and than any row's. */
function referenceRun({ schemes: _, steps, ...job }: ValidJob): Work<DraftEstimate[]> {
  const { process, watches, times, positions } = planOf(bookOf({ ...job, confidence: 0.95 }), {});
  const most = Math.max(times.length - 1, ...steps);
  // The steps of a contract with early exercise may be its exercise dates, which always matter.
  const exact = process.isExact(watches) && !positions[0].contract.train;
  return priceTask({
    ...job,
    steps: exact ? undefined : Math.max(most, Math.min(REFINEMENT * most, MAX_REFERENCE_STEPS)),
    paths: REFINEMENT * job.paths,
    seed: (job.seed + 1) % Number.MAX_SAFE_INTEGER,
    varianceReduction: 'auto',
  }).work;
}

function* comparisonWork(job: ValidJob): Work<Study<Comparison>> {
  const { schemes, steps: counts, ...shared } = job;
  // Every row is checked before any runs.
  const runs = schemes.flatMap((scheme) =>
    counts.map((steps) => ({ scheme, steps, work: priceTask({ ...shared, scheme, steps }).work })),
  );
  const known = closedForm(job.model, job.payoff);
  const stages = runs.length + Number(known === undefined);

  const drafts: DraftEstimate[] = [];
  let paths = 0;
  const priced = function* (work: Work<DraftEstimate[]>): Work<DraftEstimate> {
    const done = drafts.length;
    const [draft] = yield* staged(work, [done / stages, (done + 1) / stages], paths);
    drafts.push(draft);
    paths += draft.paths;
    return draft;
  };

  const reference =
    known === undefined ? yield* priced(referenceRun(job)) : { value: known, stdError: 0 };
  const rows: ComparisonRow[] = [];
  for (const { scheme, steps, work } of runs) {
    const started = performance.now();
    const { value, stdError } = yield* priced(work);
    const elapsedMs = performance.now() - started;
    rows.push({ scheme, steps, value, bias: value - reference.value, stdError, elapsedMs });
  }

  const raised = drafts.flatMap(({ warnings }) => warnings);
  const warnings = [...new Map(raised.map((warning) => [warning.message, warning])).values()];
  const { value, stdError } = drafts[drafts.length - 1];
  return {
    result: { reference: reference.value, referenceStdError: reference.stdError, rows, warnings },
    last: { paths, value, stdError },
  };
}

export function comparisonTask(
  job: ComparisonJob,
  run: Run = {},
): Task<Study<Comparison>, Comparison> {
  return { work: comparisonWork(readJob(comparisonSchema, job, run)), finish: finishStudy };
}

/** Prices a payoff under each scheme at each step count, against its closed form or a fine run. */
export async function compareSchemes(job: ComparisonJob, run?: Run): Promise<Comparison> {
  return dispatch(comparisonTask, job, run);
}
