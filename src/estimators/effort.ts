// How many samples to run, and in what shape. Every decision here falls between rounds and rests on
// the moments alone, so the result depends on no thread count and no machine.

import { criticalValue } from '../base/math/student.js';
import { TILE_SIZE } from '../engines/engine.js';
import type { Statistic } from './statistic.js';

export const DEFAULT_PATHS = 2 ** 17;
const FIRST_ROUND = 2 ** 12;
/** A tolerance run with no `maxPaths` gives up after about this much work on one core. */
const DEFAULT_NANOSECONDS = 60e9;
const DEFAULT_MAX_PATHS = 2 ** 32;
/** Where a tolerance run believes that a payoff that has hardly paid is as small as it seems. */
const PATIENCE = 2 ** 22;
const MAX_GROWTH = 16;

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
  /** Paths in a sample: 2 with antithetic twins. */
  twins: number;
  /** The fewest replicates. */
  replicates: number;
  /** Whether a replicate's samples are independent. If not, their count is a power of two. */
  independent: boolean;
}

export interface Shape {
  replicates: number;
  /** Samples in each replicate. */
  count: number;
  /** The most that `count` may grow to. */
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
  const affordable = Math.min(DEFAULT_MAX_PATHS, (design.twins * DEFAULT_NANOSECONDS) / cost);
  const maxPaths = effort.maxPaths ?? (adaptive ? affordable : Number.POSITIVE_INFINITY);
  const most = Math.max(1, Math.floor(maxPaths / design.twins));
  const wanted = adaptive
    ? Math.max(FIRST_ROUND, design.replicates * TILE_SIZE)
    : Math.ceil((effort.paths ?? DEFAULT_PATHS) / design.twins);
  const samples = Math.min(wanted, most);

  let replicates = Math.min(design.replicates, samples);
  let count = Math.min(Math.ceil(samples / replicates), Math.floor(most / replicates));
  if (!design.independent) {
    count = powerOfTwoAtMost(samples / replicates);
    replicates = Math.min(Math.ceil(samples / count), Math.floor(most / count));
  }
  const limit = Math.floor(most / replicates);
  return { replicates, count, limit: design.independent ? limit : powerOfTwoAtMost(limit) };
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

export function nextCount({ count, limit }: Shape, design: Design, factor: number): number {
  // The variance of Sobol points falls faster than 1/n, and at best as 1/n³.
  const grown = design.independent
    ? Math.ceil((count * Math.min(1.05 * factor, MAX_GROWTH)) / TILE_SIZE) * TILE_SIZE
    : count * powerOfTwoAtMost(Math.min(Math.max(2, Math.sqrt(factor)), MAX_GROWTH));
  return Math.min(grown, limit);
}
