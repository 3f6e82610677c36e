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
  /** The paths that one more sample in each replicate adds. */
  stride: number;
  /** The paths of the first round, and the most that they may grow to. */
  first: number;
  limit: number;
}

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
 * Samples in rounds, and says whether the tolerance was met within the limit. `round` brings the
 * paths up to that many, and gives the `shortfall` that is left.
 */
export function* growUntilMet(
  { first, limit, stride, independent }: Omit<Shape, 'replicates' | 'stream'>,
  round: (paths: number) => Work<number>,
): Work<boolean> {
  const tile = TILE_SIZE * stride;
  for (let paths = first; ; ) {
    const factor = yield* round(paths);
    if (!(factor > 1)) return true;
    if (paths >= limit) return false;
    // The variance of Sobol points falls faster than 1/n, and at best as 1/n³.
    const grown = independent
      ? Math.ceil((paths * Math.min(1.05 * factor, MAX_GROWTH)) / tile) * tile
      : paths * powerOfTwoAtMost(Math.min(Math.max(2, Math.sqrt(factor)), MAX_GROWTH));
    paths = Math.min(grown, limit);
  }
}
