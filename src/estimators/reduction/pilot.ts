// Short runs on streams of their own, from which a method learns how to sample.
import type { Outcome } from '../../engines/engine.js';
import { readMoments } from '../../engines/moments.js';
import type { Work } from '../../engines/work.js';
import { type Noise, pseudoRandom, STREAMS } from '../../models/noise/noise.js';
import { sum } from '../../program/arithmetic.js';
import { compile, type Program } from '../../program/compile.js';
import { isConstant, type Value } from '../../program/graph.js';
import { effectiveHits } from '../statistic.js';
import { departure, type Target } from '../target.js';

/** Where each kind of pilot starts among the pilot streams. */
export const PILOTS = { scout: 0, allocation: 1, drift: 2 };

/** Where 5% of paths pay, these meet 25 of them, which is `FEW_HITS`. */
const SCOUT_PATHS = 512;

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

/**
 * The share of paths that carry the price, unless all are known to pay alike. The seed is fixed, so
 * that the answer belongs to the model and the payoff.
 */
export function* payingShare(target: Target): Work<number | undefined> {
  let constant = false;
  const program = compile(() => {
    const paid = stake(target, pseudoRandom(target.factors));
    constant = isConstant(paid);
    return { groups: [[paid]] };
  });
  if (constant) return undefined;
  const { moments } = yield* runPilot(program, 0, PILOTS.scout, SCOUT_PATHS);
  return effectiveHits(readMoments(program.groups, moments)[0], 0) / SCOUT_PATHS;
}
