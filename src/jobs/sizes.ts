// Refuses a job from its sizes, before it is traced. A few steps are traced in its place, and what
// one more of them adds is multiplied up. That is a lower bound: a job that passes here is still held
// to the limits as it is traced and run.

import { checkStepCount, MAX_DEFAULT_STEPS } from '../base/grid.js';
import { checkClock, foresee, operationsOf } from '../base/pace.js';
import type { Run } from '../engines/run.js';
import { checkCoreSeconds, NANOSECONDS_PER_WORD } from '../engines/work.js';
import { DEFAULT_PATHS, hasTolerance } from '../estimators/effort.js';
import { pseudoRandom } from '../models/noise/noise.js';
import type { Path } from '../models/paths/path.js';
import type { Process } from '../models/process.js';
import { readsPath } from '../payoffs/outline.js';
import { compile } from '../program/compile.js';
import { checkOperations, type Value } from '../program/graph.js';
import { COSTS } from '../program/operations.js';
import type { ValidSettings } from './job.js';
import type { Book, Position } from './pricing/book.js';
import { wantsSobol } from './reduction/auto.js';

/** Below this many draws on a path, the trace itself is the quicker way to know. */
const FEW_DRAWS = 256;
/**
 * A scheme's first steps may differ from the rest. With few factors it is cheap to probe past them.
 */
const FIRST_STEPS = 5;
const FEW_FACTORS = 2;
/** What models/noise/brownian-bridge.ts traces for each draw, but for the draw itself. */
const BRIDGE_OPERATIONS = 3;
/**
 * The share of the estimated cost that a job is sure to take. Conditioning spares a path one of its
 * draws, and a payoff may leave some of its states unread.
 */
const LEAST_SHARE = 0.5;
/** The fewest paths that a run to a tolerance takes. */
const FIRST_PATHS = 4096;
/**
 * Few schemes take more nanoseconds than this for a draw. A short job that stays within
 * `maxCoreSeconds` even at this cost needs no probe.
 */
const DEAR_DRAW = 100;

export interface Sizes {
  /** None for a model that is still to be fitted. */
  process: Process | undefined;
  horizon: number;
  steps: number;
  /** All are traced, but only those that something reads are run. Default: all. */
  stepsRead?: number;
  paths: number;
  /** What is read of a path. Default: its last spot. */
  read?(path: Path): Value;
  /** Operations that come on top of those of the steps. */
  operations?: number;
  /** How many times a sample traces the steps. */
  traces?: number;
  /** The moments that are kept. */
  quantities?: number;
}

/** Operations of the trace, words of the program, and nanoseconds of a path. */
type Weight = [operations: number, words: number, cost: number];

/** Traces two short paths, one step apart, and gives the weight of any number of steps from those. */
function probe(process: Process, { horizon, steps, read }: Sizes): (steps: number) => Weight {
  const first = process.factors <= FEW_FACTORS && steps > FIRST_STEPS ? FIRST_STEPS : 1;
  const [short, long] = [first, first + 1].map((count): Weight => {
    checkClock();
    const step = horizon / Math.max(steps, count);
    const times = Array.from({ length: count + 1 }, (_, i) => i * step);
    let operations = 0;
    const { code, cost } = compile(() => {
      let value: Value = 0;
      operations = operationsOf(() => {
        const path = process.trace(times, pseudoRandom(process.factors));
        value = read ? read(path) : path.spot(count);
      });
      return { groups: [[value]] };
    });
    return [operations, code.length, cost];
  });
  return (count) => {
    if (count < first) return [0, 0, 0];
    return short.map((sum, i) => sum + (count - first) * (long[i] - sum)) as Weight;
  };
}

/**
 * Throws `LIMIT` if the job is too large. Otherwise gives the fewest operations that its trace
 * takes.
 */
export function checkSizes(sizes: Sizes, run: Run): number {
  const { process, steps, stepsRead = steps, paths } = sizes;
  const { operations = 0, traces = 1, quantities = 1 } = sizes;
  const draws = steps * (process?.factors ?? 1);
  const isDoubtful =
    draws > FEW_DRAWS || (paths * draws * DEAR_DRAW) / 1e9 > (run.maxCoreSeconds ?? Infinity);
  const weightOf =
    process && isDoubtful
      ? probe(process, sizes)
      : (count: number): Weight => [0, 0, count * COSTS.normal * LEAST_SHARE];
  const all = traces * weightOf(steps)[0] + operations;
  checkOperations(all);
  const [, words, cost] = weightOf(stepsRead);
  const running = paths * (cost + quantities * COSTS.accumulate);
  const nanoseconds = LEAST_SHARE * (running + words * NANOSECONDS_PER_WORD);
  checkCoreSeconds(run, nanoseconds / 1e9, ' or more');
  return all;
}

/** The equal `steps`, plus the dates that fall between them. Dates out of order may be missed. */
function leastSteps(dates: readonly number[], horizon: number, steps: number): number {
  let count = steps;
  for (let i = 0, last = 0; i < dates.length; i++) {
    const place = (dates[i] / horizon) * steps;
    if (place < last + 1e-6) continue;
    last = place;
    if (Math.abs(place - Math.round(place)) > 1e-6) count++;
  }
  return count;
}

function most(positions: readonly Position[], size: (position: Position) => number): Position {
  return positions.reduce((best, each) => (size(each) > size(best) ? each : best));
}

/** An antithetic pair is one sample, which traces the steps twice. */
export function leastSampling(job: ValidSettings): { paths: number; traces: number } {
  const asked = job.varianceReduction;
  const traces = typeof asked === 'object' && asked.antithetic ? 2 : 1;
  const wanted = job.paths ?? (hasTolerance(job) ? FIRST_PATHS : DEFAULT_PATHS);
  return { paths: Math.min(wanted, job.maxPaths ?? wanted) / traces, traces };
}

/**
 * The default steps, where they matter: they are too few to pass any limit but `maxCoreSeconds`. A
 * run to a tolerance may take fewer, so it counts as one step.
 */
function defaultSteps(book: Book, horizon: number, run: Run): number {
  if (run.maxCoreSeconds === undefined || hasTolerance(book)) return 1;
  const steps = Math.floor(horizon / book.process.longestStep(horizon, []));
  return Math.max(1, Math.min(steps, MAX_DEFAULT_STEPS));
}

/**
 * How many of the `steps` up to its maturity a position reads. An average may end long before that.
 */
function stepsReadBy({ payoff, contract: { dates } }: Position, book: Book, steps: number): number {
  if (!readsPath(payoff, book.process.names)) return 0;
  const share = (dates.at(-1) ?? payoff.maturity) / payoff.maturity;
  if (share === 1) return steps;
  return Math.max(Math.floor(share * (book.steps ?? 0)), leastSteps(dates, payoff.maturity, 1) - 1);
}

/** The book, unless it is too large. `extra` are the quantities that are wanted besides its prices. */
export function withinSizes(book: Book, run: Run, extra = 0): Book {
  const { process, positions, varianceReduction: asked } = book;
  const longest = most(positions, (position) => position.payoff.maturity);
  const { contract } = longest;
  const horizon = longest.payoff.maturity;
  if (horizon === 0) return book;
  const { dates } = most(positions, (position) => position.contract.dates.length).contract;
  if (dates.length > FEW_DRAWS) checkClock();
  const dated = leastSteps(dates, horizon, book.steps ?? 1);
  checkStepCount(dated, ' or more');
  const steps = Math.max(dated, book.steps ?? defaultSteps(book, horizon, run));

  const chosen = typeof asked === 'object' ? asked : {};
  const { paths, traces } = leastSampling(book);
  const bridged = asked === 'auto' ? wantsSobol(book) : chosen.sampling === 'sobol';
  const sizes: Sizes = {
    process,
    horizon,
    steps,
    stepsRead: stepsReadBy(longest, book, steps),
    paths,
    // A contract with dates would trace them all, however short the probe's path.
    read: contract.dates.length > 0 || contract.train ? undefined : contract.trace,
    operations: bridged ? BRIDGE_OPERATIONS * steps * process.factors : 0,
    traces,
    quantities: positions.length + extra,
  };
  foresee(checkSizes(sizes, run));
  const allDates = positions.reduce((count, each) => count + each.contract.dates.length, 0);
  // Training regresses between batches, and that counts no operations.
  foresee(positions.some((each) => each.contract.train) ? Infinity : allDates);
  return book;
}
