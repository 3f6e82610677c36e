// A model under one scheme: how its state moves over a step.

import { add, log, max } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Noise } from '../noise/noise.js';
import type { Bridge, Coordinates } from './path.js';

export interface Step {
  index: number;
  start: number;
  end: number;
  duration: number;
  /** For the draws that are no Brownian increment. */
  noise: Noise;
  /** The Brownian increment of a factor, over √duration. */
  normal(factor: number): Value;
  /** Under a `SharedNoise`, the steps of the finest grid that make up this one. */
  parts?: readonly Step[];
}

/**
 * The noise of a path that is to be compared with paths on other grids. Sums of increments couple a
 * diffusion. Jumps and exact solutions need more, and take it from the finest steps themselves.
 */
export interface SharedNoise extends Noise {
  parts(step: number): readonly Step[];
}

export interface Move {
  state: readonly Value[];
  /** The quadratic variation of the first state over the step. Traced only if a payoff asks. */
  variance(): Value;
  /** The part of it that the last factor drives, for dynamics that are `conditional`. */
  ownVariance?(): Value;
  /** Added to the first state at the end of the step, after its bridge. */
  jump?: Value;
  /** Corrects the bridge: for a jump early in the step, or for a skew that moves its extremes. */
  displace?(bridge: Bridge): Bridge;
}

export interface Dynamics {
  /** In `log` coordinates the first state is log(spot / forward), and starts at 0. */
  coordinates: Coordinates;
  factors: number;
  initial: readonly Value[];
  /** The law at the grid's times is right however long the steps are. */
  exact?: boolean;
  /** The spot over its forward has mean exactly 1, as simulated. */
  martingale?: boolean;
  /** The last factor only adds a normal to the log spot, and no step depends on the spot. */
  conditional?: boolean;
  /** How the variance rate rises with the log spot, for steps whose own law has that skew. */
  skew?: number;
  /** The known part of log(spot / forward) at a time. Kept out of the state, it costs nothing. */
  logDrift?(time: number): Value;
  /** The state as users see it, where that is not the state as stepped. A log spot is left alone. */
  observe?(state: readonly Value[], time: number): readonly Value[];
  move(state: readonly Value[], step: Step): Move;
  /** The bridge of a state after the first, between two states as users see them. */
  bridgeOf?(state: number, from: readonly Value[], to: readonly Value[], step: Step): Bridge;
}

export function stepAt(times: readonly number[], index: number, noise: Noise | SharedNoise): Step {
  const [start, end] = [times[index], times[index + 1]];
  return {
    index,
    start,
    end,
    duration: end - start,
    noise,
    normal: (factor) => noise.increment(index, factor),
    parts: 'parts' in noise ? noise.parts(index) : undefined,
  };
}

/** The state at the end of a move, its jump included. */
export function landing({ state, jump }: Move): readonly Value[] {
  return jump === undefined ? state : state.with(0, add(state[0], jump));
}

/** Stands in for zero under a logarithm, so that no later difference is ∞ - ∞. */
export const TINY = 1e-300;

export function safeLog(x: Value): Value {
  return log(max(x, TINY));
}
