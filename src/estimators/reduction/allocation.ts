// Neyman's (1934) allocation: each of the equally likely strata gets samples in proportion to the
// payoff's standard deviation within it, as a pilot measures that. It is done by a change of
// variable. The unit interval is cut into equal cells, and a stratum that is given n of them
// squeezes them onto itself, with the weight (cells per stratum)/n.
import { TILE_SIZE } from '../../engines/engine.js';
import { readMoments } from '../../engines/moments.js';
import type { Work } from '../../engines/work.js';
import { sobolUniform } from '../../models/noise/quasi-random.js';
import {
  equal,
  floor,
  less,
  lookup,
  min,
  multiply,
  multiplyAdd,
  negate,
  normalQuantile,
  select,
  square,
  subtract,
} from '../../program/arithmetic.js';
import { compile } from '../../program/compile.js';
import type { Value } from '../../program/graph.js';
import { PILOTS, runPilot } from './pilot.js';

// Seeded values depend on these. They were measured on a call at the money, at 16,384 paths.
/** 8 strata left 0.9 times the variance, and 64 twice as much. */
const STRATA = 32;
/** No finer than the strata of a replicate of one tile, so that no weight changes inside one. */
const CELLS = TILE_SIZE;
/** No stratum is starved, since the pilot may have missed what pays there. */
const FEWEST_CELLS = 2;
/** Eight times as many, twice the run itself, took only a quarter off the variance. */
const PILOT_PATHS = 4096;

/** A uniform's normal, moved towards the strata that need it, and the weight that makes up for that. */
export type Allocation = (uniform: Value) => { normal: Value; weight: Value };

export const proportional: Allocation = (uniform) => ({
  normal: normalQuantile(uniform),
  weight: 1,
});

/**
 * u → 3u² - 2u³, with the weight 6u(1 - u). The outermost of 32,768 points moves from 4σ to 5.8σ, and
 * the weighted payoff vanishes at both ends, so that no single point decides a replicate's error.
 * The upper half is the mirror image of the lower, since a float near 1 would lose its tail.
 */
export const towardsTails: Allocation = (uniform) => {
  const near = min(uniform, subtract(1, uniform));
  const lower = normalQuantile(multiply(square(near), multiplyAdd(near, -2, 3)));
  return {
    normal: select(less(uniform, 0.5), lower, negate(lower)),
    weight: multiply(near, multiplyAdd(near, -6, 6)),
  };
};

/** `paid` traces what is at stake, given the normal that is stratified. */
export function* optimal(paid: (normal: Value) => Value, seed: number): Work<Allocation> {
  const program = compile(() => {
    const uniform = sobolUniform(0);
    const value = paid(normalQuantile(uniform));
    const stratum = floor(multiply(uniform, STRATA));
    return {
      groups: Array.from({ length: STRATA }, (_, i) => [select(equal(stratum, i), value, 0)]),
    };
  });
  const { moments } = yield* runPilot(program, seed, PILOTS.allocation, PILOT_PATHS);
  const deviations = readMoments(program.groups, moments).map(([masked]) => {
    const meanSquare = masked.comoment() / masked.count + masked.mean() ** 2;
    return Math.sqrt(Math.max(0, STRATA * meanSquare - (STRATA * masked.mean()) ** 2));
  });
  const total = deviations.reduce((sum, deviation) => sum + deviation);
  if (!(total > 0 && Number.isFinite(total))) return proportional;

  const offsets: number[] = [];
  const weights: number[] = [];
  let running = 0;
  for (const [stratum, deviation] of deviations.entries()) {
    running += deviation;
    const first = weights.length;
    const spare = Math.round((running / total) * (CELLS - FEWEST_CELLS * STRATA));
    const end = FEWEST_CELLS * (stratum + 1) + spare;
    const weight = CELLS / STRATA / (end - first);
    while (weights.length < end) {
      weights.push(weight);
      offsets.push(stratum / STRATA - (first / CELLS) * weight);
    }
  }
  return (uniform) => {
    const cell = multiply(uniform, CELLS);
    const weight = lookup(weights, cell);
    return { normal: normalQuantile(multiplyAdd(uniform, weight, lookup(offsets, cell))), weight };
  };
}
