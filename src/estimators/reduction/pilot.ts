// Short runs on streams of their own, from which a method learns how to sample.
import type { Outcome } from '../../engines/engine.js';
import type { Work } from '../../engines/work.js';
import { type Noise, pseudoRandom, STREAMS } from '../../models/noise/noise.js';
import { sum } from '../../program/arithmetic.js';
import { compileOnce } from '../../program/cache.js';
import type { Program } from '../../program/compile.js';
import { isConstant, type Value } from '../../program/graph.js';
import { departure, reuseOf, type Target } from '../target.js';

/** Where each kind of pilot starts among the pilot streams. */
export const PILOTS = { scout: 0, allocation: 1, drift: 2 };

/** Where 5% of paths pay, these meet 25 of them, which is `FEW_HITS`. */
const SCOUT_PATHS = 512;
/** The median need be exact only where nearly all paths pay the same. */
const MEDIAN_PATHS = 31;

/** How much is at stake on a path: the size of all that it pays. */
export function stake(target: Target, noise: Noise): Value {
  const wanted = target.trace(noise).filter(({ incidental }) => !incidental);
  return sum(wanted.map(departure));
}

export function* runPilot(
  program: Program,
  seed: number,
  round: number,
  count: number,
): Work<Outcome> {
  return yield {
    program,
    batch: { seed, stream: STREAMS.pilot + round, replicates: 1, first: 0, count },
  };
}

/** What a few plain paths show of the stake. */
export interface Sighting {
  /** The share of paths that carry it. */
  paying: number;
  mean: number;
  median: number;
  /** The share of paths that carry its differences from the median. */
  differing: number;
}

/** (Σ|x|)²/(n Σx²), which is the share of paths that are off the centre if all are equally far. */
function shareOff(centre: number, stakes: Float64Array): number {
  let total = 0;
  let squares = 0;
  for (let i = 0; i < stakes.length; i++) {
    const off = Math.abs(stakes[i] - centre);
    total += off;
    squares += off * off;
  }
  return total === 0 ? 0 : (total * total) / squares / stakes.length;
}

const plainNoise = ({ factors }: Target): Noise => pseudoRandom(factors);

/**
 * There is nothing to see if all paths are known to pay alike. The seed is fixed, so that the answer
 * belongs to the model and the payoff.
 */
export function* scout(target: Target, noiseOf = plainNoise): Work<Sighting | undefined> {
  const { program, notes: constant } = compileOnce(reuseOf(target, 'scout'), () => {
    const paid = stake(target, noiseOf(target));
    return { tables: [[paid]], notes: isConstant(paid) };
  });
  if (constant) return undefined;
  const [stakes] = (yield* runPilot(program, 0, PILOTS.scout, SCOUT_PATHS)).tables;
  const median = stakes.slice(0, MEDIAN_PATHS).sort()[MEDIAN_PATHS >> 1];
  const mean = stakes.reduce((total, each) => total + each) / stakes.length;
  return { paying: shareOff(0, stakes), mean, median, differing: shareOff(median, stakes) };
}
