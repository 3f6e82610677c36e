// One job under many markets, all on the same draws.
import type * as v from 'valibot';
import { list, record } from '../../base/fields.js';
import { pace } from '../../base/pace.js';
import { dispatch } from '../../engines/planning/dispatch.js';
import { inPrecision } from '../../engines/precision.js';
import type { Run } from '../../engines/run.js';
import type { Task, Work } from '../../engines/work.js';
import { bookSchema, jobSchema, type ValidSettings } from '../job.js';
import { type Book, bookOf } from '../pricing/book.js';
import { planOf } from '../pricing/plan.js';
import { finishEstimate } from '../pricing/report.js';
import { type Measure, priceBy } from '../pricing/total-error.js';
import { readJob } from '../read.js';
import { withoutDifference } from '../reduction/geometric-difference.js';
import type { DraftEstimate, Estimate } from '../results.js';
import { withinSizes } from '../sizes.js';
import { inScenario, modelUnder, scenarioSchema } from './moves.js';
import { measureScenarios, type ScenarioRow, type ScenarioSet } from './rows.js';

const MAX_SCENARIOS = 100_000;
/** Checking a scenario is about as slow as tracing this many nodes. */
const OPERATIONS_A_CHECK = 100;

const scenariosFields = { scenarios: list(scenarioSchema, 0, MAX_SCENARIOS) };

export const scenariosSchema = record({ ...jobSchema.entries, ...scenariosFields });
export const bookScenariosSchema = record({ ...bookSchema.entries, ...scenariosFields });

/** With `payoffs`, the base and the rows are those of the book's total. */
export type ScenariosJob = v.InferInput<typeof scenariosSchema | typeof bookScenariosSchema>;

export interface Scenarios {
  base: Estimate;
  /** In the order of `scenarios`. */
  rows: ScenarioRow[];
}

type Draft = { base: DraftEstimate; rows: ScenarioRow[] };

/** A control of the user's has its value in the base's market, and in no other. */
function withoutGivenControls(asked: ValidSettings['varianceReduction']): typeof asked {
  if (typeof asked === 'string' || !asked.controls) return asked;
  return { ...asked, controls: asked.controls.filter((choice) => typeof choice === 'string') };
}

/**
 * Scenarios share their draws only on one grid. It holds the dates of them all, and has the steps of
 * the one that asks for the most. Every scenario is checked here, before any runs.
 */
function onSharedGrid(book: Book, { scenarios, bookAt }: ScenarioSet): Book {
  const dates = new Set<number>();
  let finest = planOf(book, {});
  for (const index of scenarios.keys()) {
    const plan = planOf(bookAt(index), {});
    pace(OPERATIONS_A_CHECK + plan.times.length);
    if (plan.times.length > finest.times.length) finest = plan;
    for (const date of plan.process.dates(plan.watches)) dates.add(date);
    for (const { contract } of plan.positions) for (const date of contract.dates) dates.add(date);
  }
  const { process } = book;
  return {
    ...book,
    process: {
      ...process,
      dates: (watches) => [...process.dates(watches), ...dates],
      longestStep: (maturity, watches) =>
        Math.min(...[process, finest.process].map((each) => each.longestStep(maturity, watches))),
    },
  };
}

function* scenariosWork(given: Book, set: ScenarioSet): Work<Draft> {
  const book = onSharedGrid(given, set);
  let rows: ScenarioRow[] = [];
  const measure: Measure = function* (plan, effort) {
    const measured = yield* measureScenarios(plan, effort, set);
    rows = measured.rows;
    return measured.summary;
  };
  const drafts = yield* priceBy(book, measure);
  return { base: drafts[drafts.length - 1], rows };
}

export function scenariosTask(job: ScenariosJob, run: Run = {}): Task<Draft, Scenarios> {
  const isBook = typeof job === 'object' && job !== null && 'payoffs' in job;
  const { scenarios, ...valid } = readJob(isBook ? bookScenariosSchema : scenariosSchema, job, run);
  const book = withinSizes(bookOf(valid), run, 2 * scenarios.length);
  const varianceReduction = withoutGivenControls(withoutDifference(valid.varianceReduction));
  const bookAt = (index: number): Book => {
    try {
      const model = modelUnder(scenarios[index], book.model);
      return bookOf({ ...valid, model, varianceReduction });
    } catch (error) {
      throw inScenario(index, error);
    }
  };
  return inPrecision(book.precision, () => ({
    work: scenariosWork(book, { scenarios, bookAt }),
    finish: ({ base, rows }, receipt, run) => ({ base: finishEstimate(base, receipt, run), rows }),
  }));
}

/** Prices a payoff, or a book, under each scenario, with the change from the base and its error. */
export async function scenarios(job: ScenariosJob, run?: Run): Promise<Scenarios> {
  return dispatch(scenariosTask, job, run);
}
