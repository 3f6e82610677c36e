// The training paths, date by date from the last. A path is a pure function of its draws, so only a
// window of dates is kept, and the earlier ones are simulated again when they are needed.
import type { Batch } from '../../engines/engine.js';
import { type Moments, readMoments } from '../../engines/moments.js';
import type { Work } from '../../engines/work.js';
import type { Path } from '../../models/paths/path.js';
import { compile, type Outputs } from '../../program/compile.js';
import { coordinatesOf, type Scale } from './basis.js';
import type { Calendar, Option } from './option.js';

/** The numbers in a window, which is a limit of 16 MB. */
const MOST_KEPT = 2 ** 21;
/** Each window simulates the paths again, so these two limit the time that training takes. */
const FEWEST_DATES_KEPT = 4;
const MOST_WINDOWS = 16;

/** An option, and the paths to learn from. */
export interface TrainingSet {
  option: Option;
  calendar: Calendar;
  trace(): Path;
  batch: Batch;
}

/** The paths on one date. */
export interface Slice {
  index: number;
  /** A column for each state. The next window overwrites it. */
  states: Float64Array;
  scales: Scale[];
}

/** More would take too much memory, or too many windows. */
export function affordablePaths({ width }: Option, dates: number): number {
  return MOST_KEPT / width / Math.max(FEWEST_DATES_KEPT, dates / MOST_WINDOWS);
}

export function* run(batch: Batch, trace: () => Outputs): Work<[Moments[], Float64Array[]]> {
  const program = compile(trace);
  const { moments, tables } = yield { program, batch };
  return [readMoments(program.groups, moments).map(([group]) => group), tables];
}

function* simulate(
  trainingSet: TrainingSet,
  indices: readonly number[],
  store: Float64Array,
): Work<Slice[]> {
  const { option, batch } = trainingSet;
  const [moments, tables] = yield* run(batch, () => {
    const path = trainingSet.trace();
    const states = indices.map((index) => path.state(index).slice(0, option.width));
    return {
      groups: states.flatMap((state) => coordinatesOf(option, state).map(({ value }) => [value])),
      tables: states.flat().map((value) => [value]),
    };
  });
  // Tables that were kept for long would wait for a full collection, and pile up meanwhile.
  for (const [i, table] of tables.entries()) store.set(table, i * batch.count);

  const size = option.width * batch.count;
  const coordinates = moments.length / indices.length;
  return indices.map((index, i) => ({
    index,
    states: store.subarray(i * size, (i + 1) * size),
    scales: moments
      .slice(i * coordinates, (i + 1) * coordinates)
      .map((group) => ({ mean: group.mean(), deviation: Math.sqrt(group.variance()) })),
  }));
}

/** Every date but today, on which all paths are one. */
export function* visitBackwards(
  trainingSet: TrainingSet,
  visit: (slice: Slice) => Work<void>,
): Work<void> {
  const indices = trainingSet.calendar.indices.filter((index) => index > 0);
  const size = trainingSet.option.width * trainingSet.batch.count;
  const window = Math.min(indices.length, Math.max(1, Math.floor(MOST_KEPT / size)));
  const store = new Float64Array(window * size);
  while (indices.length > 0) {
    const slices = yield* simulate(trainingSet, indices.splice(-window), store);
    for (const slice of slices.reverse()) yield* visit(slice);
  }
}
