// The randomness that a path is traced from. Variance reduction, coarse levels and bumped scenarios
// all work by handing the same model another Noise.
import { negate, subtract } from '../../program/arithmetic.js';
import { type Details, Node, type Value } from '../../program/graph.js';

/** The draws of a step besides its Brownian increments. Each is independent of all the others. */
export const SLOTS = {
  extreme: 0,
  average: 1,
  hitTime: 2,
  jumpCount: 3,
  jumpSize: 4,
  jumpTime: 5,
  /** For the first step only. */
  importanceSide: 6,
  /** For the first step only. */
  firstJump: 7,
  /** Eight of them, for the first steps only. */
  importanceSearch: 8,
  /** A scheme counts its own from here, up to the next. */
  scheme: 16,
  /** Three for each state that a script's barriers watch. */
  touch: 192,
  /** One for each such state, where a coarse step is cut in two. */
  bend: 240,
};

export const TOUCH_STATES = 16;

/** Independent families of draws. Replicates and levels count up from each. */
export const STREAMS = {
  main: 0,
  pilot: 1 << 20,
  training: 2 << 20,
  levels: 3 << 20,
  nested: 4 << 20,
};

export interface Noise {
  /** A Brownian increment over the root of its step's length. Asking again gives the same. */
  increment(step: number, factor: number): Value;
  normal(step: number, slot: number): Value;
  uniform(step: number, slot: number): Value;
  /** Whether a drift takes it into a tail, where a draw repeated after a rejection would not follow. */
  inTail?: boolean;
}

/** The pseudo-random dimension of a slot, also for the samplers that do their own drawing. */
export function slotDimension(step: number, slot: number): Details {
  return { tag: 2 ** 30 + step * 256 + slot, step };
}

export function pseudoRandom(factors: number): Noise {
  return {
    increment: (step, factor) => new Node('normal', [], { tag: step * factors + factor, step }),
    normal: (step, slot) => new Node('normal', [], slotDimension(step, slot)),
    uniform: (step, slot) => new Node('uniform', [], slotDimension(step, slot)),
  };
}

/** The noise of the antithetic twin: every draw is reflected. */
export function mirrored(noise: Noise): Noise {
  return {
    increment: (step, factor) => negate(noise.increment(step, factor)),
    normal: (step, slot) => negate(noise.normal(step, slot)),
    uniform: (step, slot) => subtract(1, noise.uniform(step, slot)),
  };
}
