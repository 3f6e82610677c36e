// The broad shape of a Brownian path in a few numbers: the increments of the leading factors over a
// few segments of time, each scaled to be a standard normal. They are independent of one another.
import { lastAtOrBefore } from '../../base/grid.js';
import { add, multiplyAdd, normalCdf, normalQuantile } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { type Noise, SLOTS } from './noise.js';

/** With a drift in 2, 4 and 8, a far Heston Asian's standard error was as 3.3 : 1.3 : 1. */
const MAX_COORDINATES = 8;
/** With a drift in 1, 2, 4 and 8, a far knock-in's standard error was as 12 : 2 : 1 : 1. */
const MAX_SEGMENTS = 4;

export interface Segments {
  /** The number of coordinates. */
  size: number;
  coordinates(noise: Noise): Value[];
  /** The noise with a drift that adds these to its coordinates. */
  shifted(noise: Noise, shift: readonly Value[]): Noise;
}

export function segmentsOf(
  times: readonly number[],
  allFactors: number,
  mostFactors = MAX_COORDINATES,
): Segments {
  const last = times.length - 1;
  const factors = Math.min(allFactors, mostFactors);
  const wanted = Math.min(MAX_SEGMENTS, Math.max(1, Math.floor(MAX_COORDINATES / factors)));
  const cuts = Array.from({ length: wanted }, (_, i) =>
    lastAtOrBefore(times, (times[last] * (i + 1e-9)) / wanted),
  );
  const edges = [...new Set([...cuts, last])];
  const size = (edges.length - 1) * factors;

  /** The coordinate that an increment belongs to, and its weight there. */
  const place = (step: number, factor: number): [number, number] => {
    const segment = lastAtOrBefore(edges, step);
    const length = times[edges[segment + 1]] - times[edges[segment]];
    return [segment * factors + factor, Math.sqrt((times[step + 1] - times[step]) / length)];
  };

  return {
    size,
    coordinates(noise) {
      const sums = new Array<Value>(size).fill(0);
      for (let step = 0; step < last; step++) {
        for (let factor = 0; factor < factors; factor++) {
          const [i, weight] = place(step, factor);
          sums[i] = multiplyAdd(noise.increment(step, factor), weight, sums[i]);
        }
      }
      return sums;
    },
    shifted: (noise, shift) => ({
      ...noise,
      increment(step, factor) {
        if (factor >= factors) return noise.increment(step, factor);
        const [i, weight] = place(step, factor);
        return multiplyAdd(shift[i], weight, noise.increment(step, factor));
      },
    }),
  };
}

/**
 * The segments, and after them the draw that decides the extreme or the average within each step. On
 * a long step that draw moves the payoff as much as the increment does. Short steps need none.
 */
export function withinSteps(segments: Segments, steps: number, slot: number): Segments {
  if (steps > MAX_SEGMENTS) return segments;
  const normalOf = (noise: Noise, step: number): Value =>
    slot === SLOTS.extreme ? normalQuantile(noise.uniform(step, slot)) : noise.normal(step, slot);
  return {
    size: segments.size + steps,
    coordinates: (noise) => [
      ...segments.coordinates(noise),
      ...Array.from({ length: steps }, (_, step) => normalOf(noise, step)),
    ],
    shifted(noise, shift) {
      const moved = (step: number): Value =>
        add(normalOf(noise, step), shift[segments.size + step]);
      return {
        ...segments.shifted(noise, shift),
        normal: (step, asked) => (asked === slot ? moved(step) : noise.normal(step, asked)),
        uniform: (step, asked) =>
          asked === slot ? normalCdf(moved(step)) : noise.uniform(step, asked),
      };
    },
  };
}
