// Sobol noise with its foremost normal z set apart. Given the rest, the increments lie on a line,
// rest + z u, along which a payoff can be integrated. What is left for the points is then smooth
// (Griewank, Kuo, Leövey and Sloan, "High dimensional integration of kinks and jumps", 2018).
import { multiplyAdd, normalQuantile } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { brownianBridge } from './brownian-bridge.js';
import { SOBOL_DIMENSIONS } from './directions.js';
import { type Noise, pseudoRandom } from './noise.js';
import { foremostDirection, increments, type Space, sobolUniform } from './quasi-random.js';

// The draws after these are pseudo-random, which is cheaper. A daily Asian, a daily barrier and an
// autocallable had the same variance with 64 as with 256, and the barrier 9% more with 32.
const SOBOL_DRAWS = 64;

/** The share of z in each increment. Together they make the unit vector u. */
export type Heading = (step: number, factor: number) => number;

/** As a `Noise` it is whole, with z in it. */
export interface Line extends Noise {
  heading: Heading;
  /** The draw that z would be the quantile of. */
  position: Value;
  /** The same noise with another z. */
  at(z: Value): Noise;
}

export function headingOf(space: Space): Heading {
  const direction = foremostDirection(space);
  const length = Math.hypot(...direction);
  return brownianBridge(
    space.times,
    (rank, factor) => (direction[rank * space.factors + factor] ?? 0) / length,
  ) as Heading;
}

export function sobolLine(space: Space): Line {
  const limit = Math.min(Math.max(SOBOL_DRAWS, space.factors), SOBOL_DIMENSIONS);
  const rest = increments(space, 0, limit);
  const heading = headingOf(space);
  const position = sobolUniform(0);
  const at = (z: Value): Noise => ({
    ...pseudoRandom(space.factors),
    increment: (step, factor) => multiplyAdd(z, heading(step, factor), rest(step, factor)),
  });
  return { ...at(normalQuantile(position)), heading, position, at };
}
