// Refuses a job from its sizes, before it is traced. A few steps are traced in its place, and what
// one more of them adds is multiplied up. That is a lower bound: a job that passes here is still held
// to the limits as it is traced and run.

import { checkStepCount } from '../base/grid.js';
import { checkClock, foresee, operationsOf } from '../base/pace.js';
import type { Run } from '../engines/run.js';
import { checkCoreSeconds, NANOSECONDS_PER_WORD } from '../engines/work.js';
import { DEFAULT_PATHS, hasTolerance } from '../estimators/effort.js';
import { pseudoRandom } from '../models/noise/noise.js';
import type { Path } from '../models/paths/path.js';
import type { Process } from '../models/process.js';
import { compile } from '../program/compile.js';
import { checkOperations, type Value } from '../program/graph.js';
import { COSTS } from '../program/operations.js';
import { holdsQuotes } from './calibration/quoted.js';
import { type BookJob, bookSchema } from './job.js';
import { type Book, bookOf, type Position } from './pricing/book.js';
import { readJob } from './read.js';
import { wantsSobol } from './reduction/auto.js';

/** Below this many draws on a path, the trace itself is the quicker way to know. */
const FEW_DRAWS = 256;
/** The probe is short, and its first step may start from known numbers. */
const PROBE_STEPS = [1, 2];
/** What models/noise/brownian-bridge.ts traces for each draw, but for the draw itself. */
const BRIDGE_OPERATIONS = 3;
/** Conditioning spares a path one of its draws, and a payoff may leave some of its states unread. */
const LEAST_SHARE = 0.5;
/** The fewest that a tolerance runs. */
const FIRST_PATHS = 4096;
/** A shorter one is read on the host. */
const LONG_BOOK = 128;

export interface Sizes {
  process: Process;
  horizon: number;
  steps: number;
  paths: number;
  /** What is read of a path. Default: its last state. */
  read?(path: Path): readonly Value[];
  /** Those that come on top of the steps' own. */
  operations?: number;
  /** How many times a sample traces the steps. */
  traces?: number;
  /** The moments that are kept. */
  quantities?: number;
}

/** What one step adds: operations to the trace, words to the program, and nanoseconds to a path. */
function perStep({ process, horizon, steps, read }: Sizes): number[] {
  const [short, long] = PROBE_STEPS.map((count) => {
    checkClock();
    const times = Array.from({ length: count + 1 }, (_, i) => (horizon * i) / steps);
    let operations = 0;
    const { code, cost } = compile(() => {
      let values: readonly Value[] = [];
      operations = operationsOf(() => {
        const path = process.trace(times, pseudoRandom(process.factors));
        values = read ? read(path) : path.state(count);
      });
      return { groups: values.map((value) => [value]) };
    });
    return [operations, code.length, cost];
  });
  return long.map((total, i) => total - short[i]);
}

export function checkSizes(sizes: Sizes, run: Run): void {
  const { process, steps, paths, operations = 0, traces = 1, quantities = 1 } = sizes;
  const probed = steps * process.factors > FEW_DRAWS && steps > PROBE_STEPS[1];
  const [each, words, cost] = probed ? perStep(sizes) : [0, 0, COSTS.normal * LEAST_SHARE];
  const all = traces * steps * each + operations;
  checkOperations(all);
  const running = paths * (steps * cost + quantities * COSTS.accumulate);
  const nanoseconds = LEAST_SHARE * (running + steps * words * NANOSECONDS_PER_WORD);
  checkCoreSeconds(run, nanoseconds / 1e9, ' or more');
  foresee(all);
}

/** Counts the dates that a grid of equal steps lacks. Those that are out of order may be missed. */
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

function pathsOf(book: Book): number {
  const wanted = book.paths ?? (hasTolerance(book) ? FIRST_PATHS : DEFAULT_PATHS);
  return Math.min(wanted, book.maxPaths ?? wanted);
}

/**
 * Even to read a long book takes a planner. Each payoff has its moments kept on every path, so their
 * count and the book of the first alone may be enough to refuse it.
 */
export function checkLongBook(job: BookJob, run: Run): void {
  const payoffs: unknown = job?.payoffs;
  if (run.maxCoreSeconds === undefined || !Array.isArray(payoffs)) return;
  if (payoffs.length < LONG_BOOK || holdsQuotes(job)) return;
  const first = bookOf(readJob(bookSchema, { ...job, payoffs: payoffs.slice(0, 1) }));
  if (first.positions[0].payoff.maturity === 0) return;
  // An antithetic pair is kept as one sample.
  const running = (pathsOf(first) / 2) * payoffs.length * COSTS.accumulate;
  checkCoreSeconds(run, (LEAST_SHARE * running) / 1e9, ' or more');
}

/** The book, unless it is too large. `extra` are the quantities that are wanted besides its prices. */
export function withinSizes(book: Book, run: Run, extra = 0): Book {
  const { process, positions, varianceReduction: asked } = book;
  const { payoff, contract } = most(positions, (position) => position.payoff.maturity);
  const horizon = payoff.maturity;
  if (horizon === 0) return book;
  const { dates } = most(positions, (position) => position.contract.dates.length).contract;
  if (dates.length > FEW_DRAWS) checkClock();
  const steps = leastSteps(dates, horizon, book.steps ?? 1);
  checkStepCount(steps, ' or more');

  const chosen = typeof asked === 'object' ? asked : {};
  const traces = chosen.antithetic ? 2 : 1;
  const bridged = asked === 'auto' ? wantsSobol(book) : chosen.sampling === 'sobol';
  const allDates = positions.reduce((count, each) => count + each.contract.dates.length, 0);
  const sizes: Sizes = {
    process,
    horizon,
    steps,
    paths: pathsOf(book) / traces,
    // One that has dates would trace them all, however short the path.
    read:
      contract.dates.length > 0 || contract.train ? undefined : (path) => [contract.trace(path)],
    operations: bridged ? BRIDGE_OPERATIONS * steps * process.factors : 0,
    traces,
    quantities: positions.length + extra,
  };
  checkSizes(sizes, run);
  // Training regresses between batches, and that counts no operations.
  foresee(positions.some((each) => each.contract.train) ? Infinity : allDates);
  return book;
}
