// The price and its sensitivities in one run. Each Greek is one more quantity of the price's own
// target, so it shares the random numbers and the variance reduction.
import * as v from 'valibot';
import { perform, type Task, type Work } from '../engines/work.js';
import { estimate } from '../estimators/estimate.js';
import type { Statistic } from '../estimators/statistic.js';
import type { Quantity, Target } from '../estimators/target.js';
import { list, oneOf, record } from '../job/fields.js';
import { jobSchema } from '../job/job.js';
import { parse } from '../job/parse.js';
import type { DraftEstimate, Estimate, Warning } from '../job/results.js';
import type { Run } from '../job/run.js';
import { processOf } from '../models/index.js';
import type { Noise } from '../noise/noise.js';
import { type Book, bookOf } from '../pricing/book.js';
import { type Plan, preparePlan, targetOf } from '../pricing/plan.js';
import { draftsOf, finishEstimate } from '../pricing/report.js';
import { type Choice, chooseAll, type Method, type MethodUsed } from './choose.js';
import { read, withField } from './fields.js';
import { MAX_GREEKS, type Request, requestsOf } from './requests.js';
import { surveyOf } from './survey.js';

export const greeksSchema = record({
  ...jobSchema.entries,
  greeks: v.optional(list(v.string('a string'), 0, MAX_GREEKS)),
  method: v.optional(oneOf('auto', 'pathwise', 'likelihood-ratio', 'bump'), 'auto'),
});

export type GreeksJob = v.InferInput<typeof greeksSchema>;

export interface Greek {
  /** Per unit of the field, not per 1% or per day. */
  value: number;
  stdError: number;
  method: MethodUsed;
}

export interface GreeksEstimate extends Estimate {
  greeks: Record<string, Greek>;
}

type Draft = DraftEstimate & Pick<GreeksEstimate, 'greeks'>;

/** Fields that simplify a model when they are zero, so that it takes fewer steps or dates. */
const SIMPLIFYING = ['xi', 'intensity', 'amount', 'kappa'];
const SLIGHTLY = 1e-3;
/** A control whose mean moves by less than this share may move by nothing but rounding. */
const LEAST_RESPONSE = 1e-3;
/** What nudges and short steps leave in a Greek, relative to its natural size. */
const RESOLUTION = 1e-6;

/** The book on a grid that also serves the models just beside it. */
function withRoomToMove(book: Book, requests: readonly Request[]): Book {
  const { model, scheme, process } = book;
  const beside = requests.flatMap(({ keys = [] }) => {
    const simplified =
      SIMPLIFYING.includes(`${keys.at(-1)}`) && Number(read(model, keys)) < SLIGHTLY;
    return simplified
      ? [
          processOf(
            withField(model, keys, () => SLIGHTLY),
            scheme,
          ),
        ]
      : [];
  });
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

function quantityOf({ trace, base, scale, request }: Choice, noise: Noise): Quantity {
  const { value, controls } = trace(noise);
  const responsive = controls.filter(({ mean }, i) => {
    const level = base.quantity(noise).controls[i]?.mean ?? Number.POSITIVE_INFINITY;
    return Math.abs(mean) * scale ** request.order >= LEAST_RESPONSE * Math.abs(level);
  });
  return { value, controls: responsive, signed: true, incidental: true };
}

/** A scenario may need more noise than the job: at zero maturity, or at a singular correlation. */
function targetWith(plan: Plan, choices: readonly Choice[]): Target {
  const target = targetOf(plan);
  const plans = choices.flatMap(({ scenarios }) => scenarios.map((scenario) => scenario.plan));
  return {
    ...target,
    times: plans.find(({ times }) => times.length > plan.times.length)?.times ?? plan.times,
    factors: Math.max(target.factors, ...plans.map(({ process }) => process.factors)),
    trace: (noise) => [...target.trace(noise), ...choices.map((each) => quantityOf(each, noise))],
  };
}

function greekOf({ method, scale, request }: Choice, statistic: Statistic, price: number): Greek {
  const { stdError } = statistic;
  const value = request.keys ? statistic.value : -statistic.value;
  const least = RESOLUTION * (Math.abs(value) + Math.abs(price) / scale ** request.order);
  return { value: value + 0, stdError: stdError === 0 ? 0 : Math.max(stdError, least), method };
}

function fewHits(names: readonly string[]): Warning {
  const listed = names.length > 5 ? `${names.length} Greeks` : names.join(', ');
  return {
    code: 'few-hits',
    message: `Too few paths felt the move for the error bars of ${listed} to mean much. Use more paths.`,
  };
}

function* greeksWork(
  book: Book,
  requests: readonly Request[],
  method: Method,
  lenient: boolean,
): Work<Draft> {
  const plan = yield* preparePlan(withRoomToMove(book, requests));
  const choices = chooseAll(plan, yield* surveyOf(plan), requests, method, lenient);
  const summary = yield* estimate(targetWith(plan, choices), plan.methods, plan);
  const [draft] = draftsOf(plan, summary);
  const [, ...statistics] = summary.statistics;

  const names = requests.map(({ name }) => name);
  const doubtful = names.filter((_, i) => statistics[i].fewHits);
  const greeks = choices.map((choice, i) => [
    names[i],
    greekOf(choice, statistics[i], draft.value),
  ]);
  return {
    ...draft,
    warnings: doubtful.length > 0 ? [...draft.warnings, fewHits(doubtful)] : draft.warnings,
    greeks: Object.fromEntries(greeks),
  };
}

export function greeksTask(job: GreeksJob): Task<Draft, GreeksEstimate> {
  const { greeks: names, method, ...rest } = parse(greeksSchema, job);
  const book = bookOf(rest);
  return {
    work: greeksWork(book, requestsOf(book.model, names), method, names === undefined),
    finish: finishEstimate,
  };
}

/** Prices a payoff together with its sensitivities, all on the same random numbers. */
export async function greeks(job: GreeksJob, run?: Run): Promise<GreeksEstimate> {
  return perform(greeksTask(job), run);
}
