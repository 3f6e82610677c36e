// How far out the mean of a price lies. If its logarithm is normal with variance v, the paths that
// carry the mean are √v standard deviations above the usual ones, and those that carry the variance 2√v.

import { lastAtOrBefore } from '../base/grid.js';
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

/** The first asset's volatility over the step that holds a time, unless all steps have the same. */
export function changingVolatility(
  { forwardMoments }: Process,
  times: readonly number[],
): ((time: number) => number) | undefined {
  const { assets = [], start = [] } = forwardMoments?.() ?? {};
  const rates = times
    .slice(1)
    .map((end, step) => present(assets[0].variance(times[step], end, start)) / (end - times[step]));
  const steady = rates.every((rate) => Math.abs(rate - rates[0]) <= 1e-6 * rate);
  return steady ? undefined : (time) => Math.sqrt(rates[lastAtOrBefore(times, time)]);
}

/** Whether ordinary paths see too little of the tail by then. */
export function hasLargeVariance(process: Process, time: number): boolean {
  return logVariance(process, time) > LARGE_VARIANCE;
}
