// How far out the mean of a price lies. If its logarithm is normal with variance v, the paths that
// carry the mean are √v standard deviations above the usual ones, and those that carry the variance 2√v.

import { present } from '../program/graph.js';
import type { Process } from './process.js';

// On random lookbacks, Asians and scripts, a mixture of drifts cut the error by 1.4 to 2.4 times at a
// v of 4 to 8. From 2 to 4 it gained at most 1.3 times, and took longer.
const LARGE_VARIANCE = 4;

/** The v of the most volatile asset, roughly. It is 0 for a model that does not say. */
export function logVariance({ forwardMoments }: Process, time: number): number {
  const { assets = [], start = [] } = forwardMoments?.() ?? {};
  return assets.reduce(
    (most, { variance }) => Math.max(most, present(variance(0, time, start))),
    0,
  );
}

/** Whether ordinary paths see too little of the tail by then. */
export function hasLargeVariance(process: Process, time: number): boolean {
  return logVariance(process, time) > LARGE_VARIANCE;
}
