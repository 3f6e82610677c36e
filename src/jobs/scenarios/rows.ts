// Prices the base, then the scenarios a pass at a time. Only the rows outlive their pass, so any
// number of scenarios takes the memory of a few.
import type { Warning } from '../../base/errors.js';
import { pace } from '../../base/pace.js';
import { attempt, relayed, staged } from '../../engines/stages.js';
import type { Request, Work } from '../../engines/work.js';
import type { Effort } from '../../estimators/effort.js';
import { estimate, type Summary } from '../../estimators/estimate.js';
import type { Book } from '../pricing/book.js';
import { type Plan, preparePlan, targetOf } from '../pricing/plan.js';
import { draftsOf } from '../pricing/report.js';
import { inScenario, type Scenario } from './moves.js';
import { type Member, memberOf, type Outcome, runPass } from './pass.js';

/** These two limit the heap of a pass's trace, and the registers of its program. */
const WORDS_A_PASS = 2 ** 21;
const SCENARIOS_A_PASS = 64;
/** A date of a payoff is traced for each position, even where the compiler then merges it. */
const WORDS_A_DATE = 16;
/** Reading a row's moments is about as slow as tracing this many nodes. */
const OPERATIONS_A_ROW = 100;

const FEW_CHANGES: Warning = {
  code: 'few-hits',
  message:
    'Too few paths paid differently in this scenario for the error of the change to mean much. Use more paths, or a larger move.',
};

export interface ScenarioRow {
  scenario: Scenario;
  value: number;
  stdError: number;
  /** The value less that of the base. */
  change: number;
  changeStdError: number;
  warnings: Warning[];
}

/** The scenarios of a job. Their books are made when needed, and not kept. */
export interface ScenarioSet {
  scenarios: readonly Scenario[];
  bookAt(index: number): Book;
}

function* blaming<Result>(index: number, work: Work<Result>): Work<Result> {
  try {
    return yield* work;
  } catch (error) {
    throw inScenario(index, error);
  }
}

/** A scenario chooses its own controls and drift and learns its own exercise, on the base's draws. */
function* prepared(book: Book, base: Plan): Work<Member> {
  const plan = yield* preparePlan({ ...book, grid: base.times });
  const { sampling, antithetic } = base.methods;
  return yield* memberOf({ ...plan, methods: { ...plan.methods, sampling, antithetic } });
}

function rowOf(
  scenario: Scenario,
  plan: Plan,
  base: Plan,
  { total, change }: Outcome,
  paths: number,
): ScenarioRow {
  pace(OPERATIONS_A_ROW);
  const statistics = Array(plan.positions.length + 1).fill(total);
  const [{ value, stdError, warnings }] = draftsOf(plan, { statistics, paths, warnings: [] }).slice(
    -1,
  );
  // A payoff that jumps changes on the few paths that a small move carries over the edge.
  const jumps = plan.positions.some(({ contract }) => contract.discontinuous);
  const sparse =
    jumps && change.fewHits && JSON.stringify(plan.model) !== JSON.stringify(base.model);
  return {
    scenario,
    value,
    stdError,
    change: change.value,
    changeStdError: change.stdError,
    warnings: sparse && !total.fewHits ? [...warnings, FEW_CHANGES] : warnings,
  };
}

export function* measureScenarios(
  plan: Plan,
  effort: Effort,
  { scenarios, bookAt }: ScenarioSet,
): Work<{ summary: Summary; rows: ScenarioRow[] }> {
  const dates = plan.positions.reduce((count, { contract }) => count + contract.dates.length, 0);
  let words = 0;
  const sized = (request: Request): Request => {
    words = request.program.code.length + WORDS_A_DATE * dates;
    return request;
  };
  const pricing = relayed(estimate(targetOf(plan), plan.methods, effort), sized);
  const summary = yield* staged(pricing, [0, 1 / (1 + scenarios.length)], 0);
  const { paths, statistics } = summary;
  const { value, stdError } = statistics[statistics.length - 1];
  const base = yield* memberOf(plan);
  const rows: ScenarioRow[] = [];

  /** Every request reports how many rows are done, beside the estimate of the base. */
  function reporting<Result>(work: Work<Result>): Work<Result> {
    const fraction = (1 + rows.length) / (1 + scenarios.length);
    const progress: Request['progress'] = () => ({ paths, fraction, value, stdError });
    return relayed(work, (request) => ({ ...request, progress }));
  }

  let size = Math.min(Math.max(1, Math.floor(WORDS_A_PASS / words)), SCENARIOS_A_PASS);
  const waiting: Member[] = [];
  while (rows.length < scenarios.length) {
    for (let i = rows.length + waiting.length; waiting.length < size && i < scenarios.length; i++) {
      waiting.push(yield* reporting(blaming(i, prepared(bookAt(i), plan))));
    }
    const pass = reporting(runPass(base, summary, waiting.slice(0, size)));
    // Smaller passes fit within the limits, and find the scenario that fails.
    const outcomes = yield* size > 1
      ? attempt(pass, 'LIMIT', 'NUMERICAL')
      : blaming(rows.length, pass);
    if (!outcomes) size = Math.ceil(Math.min(size, waiting.length) / 2);
    for (const outcome of outcomes ?? []) {
      rows.push(
        rowOf(scenarios[rows.length], (waiting.shift() as Member).plan, plan, outcome, paths),
      );
    }
  }
  return { summary, rows };
}
