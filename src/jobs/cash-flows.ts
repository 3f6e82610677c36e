// A script's price, and on the same paths what each of its dates adds to it.
import { dateAt } from '../base/dates/days.js';
import { overLimit, unsupported } from '../base/errors.js';
import { dispatch } from '../engines/planning/dispatch.js';
import { inPrecision } from '../engines/precision.js';
import type { Run } from '../engines/run.js';
import type { Task, Work } from '../engines/work.js';
import { estimate } from '../estimators/estimate.js';
import type { Quantity, Target } from '../estimators/target.js';
import { type Flows, flowsOf } from '../payoffs/script/flows.js';
import { type Job, jobSchema } from './job.js';
import { type Book, bookOf } from './pricing/book.js';
import { type Plan, quantitiesOn, targetOf } from './pricing/plan.js';
import { finishEstimate } from './pricing/report.js';
import { type Measure, priceBy } from './pricing/total-error.js';
import { readJob } from './read.js';
import type { DraftEstimate, Estimate } from './results.js';
import { withinSizes } from './sizes.js';

const MAX_ROWS = 2000;

export interface CashFlow {
  /** Its place among the script's events. */
  event: number;
  /** When the event runs, which may be before it pays. */
  time: number;
  date?: string;
  /** That it pays anything. */
  probability: number;
  /** Discounted to today. */
  value: number;
  stdError: number;
}

export interface CashFlows {
  estimate: Estimate;
  rows: CashFlow[];
}

type Draft = { draft: DraftEstimate; rows: CashFlow[] };

/** The rows take the price's own controls. Regression is linear, so they still add up to it. */
function withFlows(plan: Plan, flows: Flows): Target {
  return {
    ...targetOf(plan),
    trace(noise) {
      const path = plan.process.trace(plan.times, noise);
      const [price] = quantitiesOn(plan, path);
      const parts = flows
        .trace(path, plan.positions[0].contract.ends?.(path))
        .flatMap(({ pays, value }): Quantity[] => [
          { value, controls: price.controls, incidental: true },
          { value: pays, controls: [], incidental: true },
        ]);
      return [price, ...parts];
    },
  };
}

function* cashFlowsWork(book: Book, flows: Flows): Work<Draft> {
  let rows: CashFlow[] = [];
  const measure: Measure = function* (plan, effort) {
    const summary = yield* estimate(withFlows(plan, flows), plan.methods, effort);
    rows = flows.dates.map(({ event, time }, i) => {
      const [{ value, stdError }, chance] = summary.statistics.slice(1 + 2 * i);
      const dated = book.today && { date: dateAt(book.today, time) };
      return { event, time, ...dated, probability: Math.min(chance.value, 1), value, stdError };
    });
    return summary;
  };
  const [draft] = yield* priceBy(book, measure);
  return { draft, rows };
}

export function cashFlowsTask(job: Job, run: Run = {}): Task<Draft, CashFlows> {
  const book = withinSizes(bookOf(readJob(jobSchema, job, run)), run);
  const [{ payoff, field }] = book.positions;
  if (!('events' in payoff)) throw unsupported('payoff.kind', 'must be "script" for cash flows');
  const flows = flowsOf(payoff, { model: book.model, process: book.process, field });
  if (flows.dates.length > MAX_ROWS)
    throw overLimit('payoff.events', `must pay on at most ${MAX_ROWS} dates for cash flows`);
  return inPrecision(book.precision, () => ({
    work: cashFlowsWork(book, flows),
    finish: ({ draft, rows }, receipt, run) => ({
      estimate: finishEstimate(draft, receipt, run),
      rows,
    }),
  }));
}

/** Prices a script, with a row for each event and each date on which it can pay. */
export async function cashFlows(job: Job, run?: Run): Promise<CashFlows> {
  return dispatch(cashFlowsTask, job, run);
}
