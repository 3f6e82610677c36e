// The training paths, date by date from the last. A path is a pure function of its draws, so only a
// window of dates is kept, and the earlier ones are simulated again when they are needed.
import type { Batch } from '../../engines/engine.js';
import { type Moments, readMoments } from '../../engines/moments.js';
import type { Work } from '../../engines/work.js';
import { DEFAULT_PATHS, type Effort, hasTolerance } from '../../estimators/effort.js';
import { STREAMS } from '../../models/noise/noise.js';
import { sobolNoise } from '../../models/noise/quasi-random.js';
import type { Path } from '../../models/paths/path.js';
import type { Process } from '../../models/process.js';
import { compile, type Outputs } from '../../program/compile.js';
import type { Claim, Scale } from './claim.js';

/** The most numbers in a window of dates, which is 16 MB. */
const MOST_KEPT = 2 ** 21;
/** Each window simulates the paths again, so these two limit the time that training takes. */
const FEWEST_DATES_KEPT = 4;
const MOST_WINDOWS = 16;
/** Trained on this many, a put lost 0.02% under Black-Scholes and 0.6% under Heston. */
const FEWEST_PATHS = 2 ** 10;

/** A claim, and the paths to learn from. */
export interface TrainingSet {
  claim: Claim;
  trace(): Path;
  batch: Batch;
}

/** The paths on one date. */
export interface Slice {
  date: number;
  /** A column for each state. The next window overwrites it. */
  states: Float64Array;
  scales: Scale[];
}

/** How many paths the job will price on. For a tolerance, that can only be guessed. */
export function pricedPaths(effort: Effort): number {
  return effort.paths ?? (hasTolerance(effort) ? 2 : 1) * DEFAULT_PATHS;
}

/**
 * About as many paths as are `wanted`, on the grid of `times`: a power of two, as Sobol points want,
 * and no more than memory and the windows allow.
 */
export function trainingSetOf(
  claim: Claim,
  process: Process,
  times: readonly number[],
  seed: number,
  wanted: number,
): TrainingSet {
  const { width, indices } = claim;
  const affordable = MOST_KEPT / width / Math.max(FEWEST_DATES_KEPT, indices.length / MOST_WINDOWS);
  const count = 2 ** Math.floor(Math.log2(Math.max(FEWEST_PATHS, Math.min(wanted, affordable))));
  const own = times.slice(0, indices[indices.length - 1] + 1);
  return {
    claim,
    trace: () => process.trace(own, sobolNoise({ times: own, factors: process.factors })),
    batch: { seed, stream: STREAMS.training, replicates: 1, first: 0, count },
  };
}

export function* run(batch: Batch, trace: () => Outputs): Work<[Moments[], Float64Array[]]> {
  const program = compile(trace);
  const { moments, tables } = yield { program, batch };
  return [readMoments(program.groups, moments).map(([group]) => group), tables];
}

function* simulate(
  trainingSet: TrainingSet,
  dates: readonly number[],
  store: Float64Array,
): Work<Slice[]> {
  const { claim, batch } = trainingSet;
  const [moments, tables] = yield* run(batch, () => {
    const stateOn = claim.statesOn(trainingSet.trace());
    const states = dates.map((date) => stateOn(date));
    return {
      groups: states.flatMap((state) => claim.coordinates(state).map((value) => [value])),
      tables: states.flat().map((value) => [value]),
    };
  });
  // Tables that were kept for long would wait for a full collection, and pile up meanwhile.
  for (const [i, table] of tables.entries()) store.set(table, i * batch.count);

  const size = claim.width * batch.count;
  const coordinates = moments.length / dates.length;
  return dates.map((date, i) => ({
    date,
    states: store.subarray(i * size, (i + 1) * size),
    scales: moments
      .slice(i * coordinates, (i + 1) * coordinates)
      .map((group) => ({ mean: group.mean(), deviation: Math.sqrt(group.variance()) })),
  }));
}

/**
 * Visits the dates from the last to the first. Today is left out, since all paths are the same on
 * it.
 */
export function* visitBackwards(
  trainingSet: TrainingSet,
  visit: (slice: Slice) => Work<void>,
): Work<void> {
  const dates = trainingSet.claim.indices.flatMap((index, date) => (index > 0 ? date : []));
  const size = trainingSet.claim.width * trainingSet.batch.count;
  const window = Math.min(dates.length, Math.max(1, Math.floor(MOST_KEPT / size)));
  const store = new Float64Array(window * size);
  while (dates.length > 0) {
    const slices = yield* simulate(trainingSet, dates.splice(-window), store);
    for (const slice of slices.reverse()) yield* visit(slice);
  }
}
