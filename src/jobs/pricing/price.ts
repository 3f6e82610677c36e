import { dispatch } from '../../engines/planning/dispatch.js';
import { snapshot } from '../../engines/planning/snapshot.js';
import { inPrecision } from '../../engines/precision.js';
import { parseRun, type Run } from '../../engines/run.js';
import { performSync, type Task, type Work } from '../../engines/work.js';
import { estimate } from '../../estimators/estimate.js';
import { type BookJob, bookSchema, type Job, jobSchema } from '../job.js';
import { readJob } from '../read.js';
import type { DraftEstimate, Estimate } from '../results.js';
import { withinSizes } from '../sizes.js';
import { type Book, bookOf } from './book.js';
import { preparePrices } from './prices-plan.js';
import { draftsOf, finishEstimate, withReceipt } from './report.js';
import { reusableTarget } from './reuse.js';
import { controlsBias, priceWithinTolerance } from './total-error.js';

export interface BookEstimate {
  /** In the order of `payoffs`. */
  estimates: Estimate[];
  /** Their sum. Its error takes in how they move together. */
  total: Estimate;
}

export interface Verification {
  /**
   * Whether the engines differ by at most 1e-9, relative. In single precision that is 1e-5, or a tenth
   * of the standard error, since rounding may tip a path over the edge of a payoff that jumps.
   */
  agree: boolean;
  relativeDifference: number;
  native: Estimate;
  reference: Estimate;
}

const AGREEMENT = { double: 1e-9, single: 1e-5 };

function* priceWork(book: Book): Work<DraftEstimate[]> {
  if (controlsBias(book)) return yield* priceWithinTolerance(book);
  const plan = yield* preparePrices(book, reusableTarget);
  return draftsOf(plan, yield* estimate(reusableTarget(plan), plan.methods, plan));
}

export function priceTask(job: Job, run: Run = {}): Task<DraftEstimate[], Estimate> {
  const book = withinSizes(bookOf(readJob(jobSchema, job, run)), run);
  return inPrecision(book.precision, () => ({
    work: priceWork(book),
    finish: ([draft], receipt, run) => finishEstimate(draft, receipt, run),
  }));
}

export function bookTask(job: BookJob, run: Run = {}): Task<DraftEstimate[], BookEstimate> {
  const book = withinSizes(bookOf(readJob(bookSchema, job, run)), run);
  return inPrecision(book.precision, () => ({
    work: priceWork(book),
    finish: (drafts, receipt, run) => ({
      estimates: drafts.slice(0, -1).map((draft) => withReceipt(draft, receipt)),
      total: finishEstimate(drafts[drafts.length - 1], receipt, run),
    }),
  }));
}

/** Prices a payoff on the addon's own threads, leaving the event loop free. */
export async function price(job: Job, run?: Run): Promise<Estimate> {
  return dispatch(priceTask, job, run);
}

/** The same bits as `price`, blocking until they are ready. */
export function priceSync(job: Job, run?: Run): Estimate {
  const options = parseRun(run);
  return performSync(priceTask(job, options), options);
}

/** Prices several payoffs on the same paths. */
export async function priceBook(job: BookJob, run?: Run): Promise<BookEstimate> {
  return dispatch(bookTask, job, run);
}

/** Prices the job on both engines, with the same random numbers. */
export async function verify(job: Job, run?: Run): Promise<Verification> {
  const options = parseRun(run);
  // The caller may change the job while the first engine runs.
  const copy = snapshot(job) ?? job;
  const native = await price(copy, { ...options, engine: 'native', onProgress: undefined });
  const reference = await price(copy, { ...options, engine: 'reference' });
  // Where floats only just serve, one engine may give them up, and the two then draw differently.
  if (native.precision !== reference.precision)
    return verify({ ...copy, precision: 'double' }, run);
  // A price near zero can be the difference of far larger numbers, whose size its error shows.
  const scale = Math.max(Math.abs(native.value), Math.abs(reference.value), native.stdError);
  const relativeDifference = scale === 0 ? 0 : Math.abs(native.value - reference.value) / scale;
  const { precision = 'double' } = native;
  const tipped = precision === 'single' && relativeDifference * scale <= native.stdError / 10;
  return {
    agree: tipped || relativeDifference <= AGREEMENT[precision],
    relativeDifference,
    native,
    reference,
  };
}
