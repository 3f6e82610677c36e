// How many samples to run, and in what shape. Every decision here falls between rounds and rests on
// the moments alone, so the result depends on no thread count and no machine.

import { criticalValue } from '../base/math/student.js';
import { TILE_SIZE } from '../engines/engine.js';
import type { Work } from '../engines/work.js';
import type { Statistic } from './statistic.js';

export const DEFAULT_PATHS = 2 ** 17;
/** These give the variance of a normal payoff to 2%, √(2/n), from which the next round is sized. */
const FIRST_ROUND = 2 ** 12;
/** Limits: with no `maxPaths`, a tolerance gives up after this much work on one core, or these paths. */
const DEFAULT_NANOSECONDS = 60e9;
const DEFAULT_MAX_PATHS = 2 ** 32;
/** A limit: a payoff that has hardly paid in this many paths is believed to be as small as it seems. */
const PATIENCE = 2 ** 22;
/** A limit on what one round may multiply the paths by, since an early variance can be far off. */
export const MAX_GROWTH = 16;
// A round of further replicates aims this far past the need. On normal replicates whose variance falls
// as 1/n, that took 19% fewer paths than doubling, and 94.4% of the intervals held under both rules.
const MARGIN = 1.1;

export interface Effort {
  paths?: number;
  tolerance?: number;
  relativeTolerance?: number;
  maxPaths?: number;
  confidence: number;
  seed: number;
  /** The first of the streams to draw from. Default: the main one. */
  stream?: number;
}

/** What the sampling method asks of the shape. */
export interface Design {
  /** 2 for an antithetic pair. */
  pathsPerSample: number;
  /** The fewest replicates. */
  replicates: number;
  /** Whether a replicate's samples are independent. If not, their count is a power of two. */
  independent: boolean;
  /** The first of the streams to draw from, unless the effort names one. */
  stream: number;
}

export interface Shape extends Pick<Design, 'replicates' | 'independent' | 'stream'> {
  /** The paths that one more sample in each of the first round's replicates adds. */
  stride: number;
  /** The paths of the first round, and the most that they may grow to. */
  first: number;
  limit: number;
}

type Rounds = Omit<Shape, 'stream'>;

export function hasTolerance(effort: Effort): boolean {
  return effort.tolerance !== undefined || effort.relativeTolerance !== undefined;
}

function powerOfTwoAtMost(value: number): number {
  let power = 1;
  while (power * 2 <= value && power < 2 ** 32) power *= 2;
  return power;
}

/** `cost` is that of a sample, as in `Program`. */
export function firstShape(effort: Effort, design: Design, cost: number): Shape {
  const adaptive = hasTolerance(effort);
  const affordable = Math.min(
    DEFAULT_MAX_PATHS,
    (design.pathsPerSample * DEFAULT_NANOSECONDS) / cost,
  );
  const maxPaths = effort.maxPaths ?? (adaptive ? affordable : Number.POSITIVE_INFINITY);
  const most = Math.max(1, Math.floor(maxPaths / design.pathsPerSample));
  const wanted = adaptive
    ? Math.max(FIRST_ROUND, design.replicates * TILE_SIZE)
    : Math.ceil((effort.paths ?? DEFAULT_PATHS) / design.pathsPerSample);
  const samples = Math.min(wanted, most);

  let replicates = Math.min(design.replicates, samples);
  let count = Math.min(Math.ceil(samples / replicates), Math.floor(most / replicates));
  if (!design.independent) {
    count = powerOfTwoAtMost(samples / replicates);
    replicates = Math.min(Math.ceil(samples / count), Math.floor(most / count));
  }
  const { independent, pathsPerSample } = design;
  const stride = replicates * pathsPerSample;
  const limit = (independent ? Math.floor : powerOfTwoAtMost)(most / replicates);
  const stream = effort.stream ?? design.stream;
  return { replicates, independent, stream, stride, first: count * stride, limit: limit * stride };
}

export function halfWidth({ stdError, degrees }: Statistic, confidence: number): number {
  return criticalValue(confidence, degrees) * stdError;
}

/** The error that the effort allows in this value. */
export function allowedError(effort: Effort, value: number): number {
  return effort.tolerance ?? (effort.relativeTolerance ?? 0) * Math.abs(value);
}

/** By what factor the variance must still fall. At most 1 when the tolerance is met. */
export function shortfall(effort: Effort, statistic: Statistic, paths: number): number {
  const width = halfWidth(statistic, effort.confidence);
  const factor = width === 0 ? 0 : (width / allowedError(effort, statistic.value)) ** 2;
  return statistic.fewHits && paths < PATIENCE ? Math.max(factor, MAX_GROWTH) : factor;
}

/**
 * How a sample of that many paths is laid out. Between two powers of two, points that are not
 * independent fill further replicates, as they do in a job that gives those paths.
 */
export function layoutOf(shape: Rounds, paths: number): { replicates: number; count: number } {
  const even = paths / shape.stride;
  const count = shape.independent ? even : powerOfTwoAtMost(even);
  return { replicates: Math.round((shape.replicates * even) / count), count };
}

/** The paths after the next round, if the variance must fall by `factor`. No more means no room. */
function grown(shape: Rounds, paths: number, factor: number): number {
  const { limit, stride } = shape;
  if (shape.independent) {
    const tile = TILE_SIZE * stride;
    return Math.min(Math.ceil((paths * Math.min(1.05 * factor, MAX_GROWTH)) / tile) * tile, limit);
  }
  const { replicates } = layoutOf(shape, paths);
  const wanted = Math.ceil(MARGIN * factor * replicates);
  const widened = (paths / replicates) * wanted;
  // A replicate is never dropped, so there must be room to double them all.
  if (wanted < 2 * shape.replicates && 2 * widened <= limit) return widened;
  // The variance of Sobol points falls faster than 1/n, and at best as 1/n³.
  const growth = Math.min(Math.max(2, Math.sqrt(factor)), MAX_GROWTH, limit / paths);
  return paths * powerOfTwoAtMost(growth);
}

/**
 * Samples in rounds, and says whether the tolerance was met within the limit. `round` brings the
 * paths up to that many, and gives the `shortfall` that is left.
 */
export function* growUntilMet(
  shape: Rounds,
  round: (paths: number) => Work<number>,
): Work<boolean> {
  for (let paths = shape.first; ; ) {
    const factor = yield* round(paths);
    if (!(factor > 1)) return true;
    const next = grown(shape, paths, factor);
    if (next <= paths) return false;
    paths = next;
  }
}
