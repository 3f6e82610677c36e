// Where models and payoffs meet. A model traces a Path, and a payoff reads it.

import type { Value } from '../../program/graph.js';
import type { Noise } from '../noise/noise.js';

/** Whether a Brownian bridge describes the logarithm of the underlying, or the underlying. */
export type Coordinates = 'log' | 'linear';

/** The underlying within one step, as a Brownian bridge. A jump or a dividend comes after `to`. */
export interface Bridge {
  coordinates: Coordinates;
  from: Value;
  to: Value;
  /** The quadratic variation over the whole step. */
  variance: Value;
}

/** The normal law of the log spot at the end of a step, given all but the spot's own noise. */
export interface OwnLaw {
  step: number;
  mean: Value;
  variance: Value;
  /** The draw that the path would have used. */
  normal: Value;
}

/** A number of jumps, and the normal law of what it adds to the log spot, with the compensator. */
export interface JumpOutcome {
  probability: Value;
  mean: Value;
  variance: Value;
}

export interface Path {
  times: readonly number[];
  /** 2 if it has states at every second time only, and just bridges between. Default: 1. */
  stride?: number;
  noise: Noise;
  discount(time: number): Value;
  /** At times[index], in the order of the process's `names`. */
  state(index: number): readonly Value[];
  /** The underlying, which is the first state. */
  spot(index: number): Value;
  logSpot(index: number): Value;
  /** From times[step] to times[step + 1]. Of the underlying, unless another state is named. */
  bridge(step: number, state?: number): Bridge;
  /** Where a state can turn NaN or infinite: NaN on a path where one has, and 0 on the others. */
  fault?(): Value;
  /**
   * Where the process is `conditional`: the same path again, except that at each step the log spot
   * lands `offset(law)` from its conditional mean.
   */
  steer?(offset: (law: OwnLaw) => Value): Path;
  /** Where jumps are to be integrated out: the path without them, and what they may add by a time. */
  jumpless?: { path: Path; outcomes(time: number): readonly JumpOutcome[] };
}
