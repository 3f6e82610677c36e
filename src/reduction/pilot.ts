// Short runs on streams of their own, from which a method learns how to sample.
import type { Outcome } from '../engines/engine.js';
import type { Work } from '../engines/work.js';
import type { Target } from '../estimators/target.js';
import { type Noise, STREAMS } from '../noise/noise.js';
import { abs, sum } from '../program/arithmetic.js';
import type { Program } from '../program/compile.js';
import type { Value } from '../program/graph.js';

/** How much is at stake on a path: the size of all that it pays. */
export function stake(target: Target, noise: Noise): Value {
  const wanted = target.trace(noise).filter(({ incidental }) => !incidental);
  return sum(wanted.map(({ value }) => abs(value)));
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
