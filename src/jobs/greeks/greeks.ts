import * as v from 'valibot';
import { list, oneOf, record } from '../../base/fields.js';
import { foresee } from '../../base/pace.js';
import { dispatch } from '../../engines/planning/dispatch.js';
import { inPrecision } from '../../engines/precision.js';
import type { Run } from '../../engines/run.js';
import type { Task, Work } from '../../engines/work.js';
import { read, withField } from '../../models/fields.js';
import { processOf } from '../../models/index.js';
import { bookSchema, jobSchema } from '../job.js';
import { type Book, bookOf } from '../pricing/book.js';
import { finishEstimate } from '../pricing/report.js';
import { type Measure, priceBy } from '../pricing/total-error.js';
import { readJob } from '../read.js';
import type { DraftEstimate, Estimate } from '../results.js';
import { withinSizes } from '../sizes.js';
import { measureWithAdjoints, type Wanted } from './adjoint/measure.js';
import { DEFINITE } from './choose.js';
import { warningsOf } from './doubts.js';
import { byQuotesOf, type QuoteRequests, quoteRequests, resolving, withParts } from './quotes.js';
import type { Finding, Greek } from './report.js';
import { MAX_GREEKS, type Request, requestsOf } from './requests.js';

export type { Greek };

const greeksFields = {
  greeks: v.optional(list(v.string('a string'), 0, MAX_GREEKS)),
  method: v.optional(oneOf('auto', ...DEFINITE, 'adjoint'), 'auto'),
};

export const greeksSchema = record({ ...jobSchema.entries, ...greeksFields });
export const bookGreeksSchema = record({ ...bookSchema.entries, ...greeksFields });

/** With `payoffs`, the estimate and the Greeks are those of the book's total. */
export type GreeksJob = v.InferInput<typeof greeksSchema | typeof bookGreeksSchema>;

export interface GreeksEstimate extends Estimate {
  greeks: Record<string, Greek>;
}

type Draft = DraftEstimate & Pick<GreeksEstimate, 'greeks'>;

/** What the pilot spends on sizing a bump, in the operations of base/pace.ts. */
const OPERATIONS_A_GREEK = 256;

/** Any value above zero brings back the steps and dates that a `simplifying` field spares. */
const SLIGHTLY = 1e-3;

/** The book on a grid that also serves the models just beside it. */
function withRoomToMove(book: Book, requests: readonly Request[]): Book {
  const { model, scheme, process } = book;
  const { simplifying } = process.parameters();
  const beside = requests
    .map(({ keys = [] }) => keys)
    .filter(
      (keys) => simplifying.includes(`${keys.at(-1)}`) && Number(read(model, keys)) < SLIGHTLY,
    )
    .map((keys) => withField(model, keys, () => SLIGHTLY))
    .map((moved) => processOf(moved, scheme));
  const all = [process, ...beside];
  return {
    ...book,
    process: {
      ...process,
      dates: (watches) => all.flatMap(({ dates }) => dates(watches)),
      longestStep: (maturity, watches) =>
        Math.min(...all.map(({ longestStep }) => longestStep(maturity, watches))),
    },
  };
}

function* greeksWork(
  book: Book,
  selection: Wanted,
  byQuotes: readonly QuoteRequests[],
): Work<Draft> {
  const requests = withParts(selection.requests, byQuotes);
  foresee(OPERATIONS_A_GREEK * requests.length);
  let greeks: Draft['greeks'] = {};
  const measure: Measure = function* (plan, effort) {
    const { summary, findings } = yield* measureWithAdjoints(plan, effort, {
      ...selection,
      requests,
    });
    const shown = selection.requests
      .map(({ name }): [string, Finding] => [name, findings.get(name) as Finding])
      .concat(byQuotes.flatMap((asked) => byQuotesOf(asked, findings)));
    greeks = Object.fromEntries(
      shown.map(([name, { value, stdError, method }]) => [name, { value, stdError, method }]),
    );
    return { ...summary, warnings: summary.warnings.concat(warningsOf(shown)) };
  };
  const drafts = yield* priceBy(withRoomToMove(resolving(book, byQuotes), requests), measure);
  return { ...drafts[drafts.length - 1], greeks };
}

export function greeksTask(job: GreeksJob, run: Run = {}): Task<Draft, GreeksEstimate> {
  const isBook = typeof job === 'object' && job !== null && 'payoffs' in job;
  const {
    greeks: names,
    method,
    ...rest
  } = readJob(isBook ? bookGreeksSchema : greeksSchema, job, run);
  const book = withinSizes(bookOf(rest), run);
  const byQuotes = quoteRequests(book.model, names ?? []);
  const selection = { requests: requestsOf(book, names), method, named: !!names };
  return inPrecision(book.precision, () => ({
    work: greeksWork(book, selection, byQuotes),
    finish: finishEstimate,
  }));
}

/** Prices a payoff, or a book, together with its sensitivities, all on the same random numbers. */
export async function greeks(job: GreeksJob, run?: Run): Promise<GreeksEstimate> {
  return dispatch(greeksTask, job, run);
}
