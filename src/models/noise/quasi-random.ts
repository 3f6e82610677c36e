// Noise from scrambled Sobol points. The first 2^k points put one point in each of 2^k equal strata
// of every coordinate, so the same points serve stratified sampling.
import { multiplyAdd, normalQuantile, weightedSum } from '../../program/arithmetic.js';
import { Node, type Value } from '../../program/graph.js';
import { brownianBridge, influences } from './brownian-bridge.js';
import { directionNumbers, SOBOL_DIMENSIONS } from './directions.js';
import { type Noise, pseudoRandom, SLOTS, slotDimension } from './noise.js';

// A scheme's first six draws get Sobol points. That cut the error of `choi-kwok` by 15 to 25%, and
// giving them to all its draws by at most 9% more.
const LAST_SOBOL_SLOT = SLOTS.scheme + 6;
/** Rotating 1, 4, 16 and 64 gave an Asian standard errors as 1.7 : 1.07 : 1 : 0.91. */
const ROTATED_DIMENSIONS = 16;

/** A grid, its factors, and the one normal ∫ exposure(t) loadings·dW that matters most. */
export interface Space {
  times: readonly number[];
  factors: number;
  /** Default: the first factor alone. */
  loadings?: readonly number[];
  /** Default: 1, which stands for the end of the path. */
  exposure?: (time: number) => number;
  /** How many of the leading draws that normal is made of. */
  rotated?: number;
}

export function sobolUniform(dimension: number, step = 0): Node {
  return new Node('sobol', [], { data: directionNumbers(dimension), tag: dimension, step });
}

/** Householder's reflection that takes the first axis to `direction`. */
function reflect(values: readonly Value[], direction: readonly number[]): readonly Value[] {
  const length = Math.hypot(...direction);
  const axis = direction.map((entry, i) => entry / length - Number(i === 0));
  const squaredLength = axis.reduce((sum, entry) => sum + entry * entry, 0);
  if (!(squaredLength > 1e-20)) return values;
  const along = weightedSum(axis, values);
  return values.map((value, i) => multiplyAdd(along, (-2 * axis[i]) / squaredLength, value));
}

/** The normal that matters most, as a combination of the leading draws of the bridge. */
export function foremostDirection(space: Space): number[] {
  const { times, factors, loadings = [1], exposure, rotated = ROTATED_DIMENSIONS } = space;
  const ranks = Math.ceil(rotated / factors);
  return (exposure && times.length > 1 ? influences(times, exposure, ranks) : [1]).flatMap(
    (share) => Array.from({ length: factors }, (_, factor) => share * (loadings[factor] ?? 0)),
  );
}

/**
 * The bridge orders all factors together, and its leading draws are rotated so that `first` is
 * the normal that matters most (Imai and Tan 2006). Dimensions from `limit` on are pseudo-random.
 */
export function increments(space: Space, first: Value, limit: number): Noise['increment'] {
  const { times, factors } = space;
  const draw = (dimension: number, step: number): Value => {
    if (dimension >= limit) return new Node('normal', [], { tag: dimension, step });
    return dimension === 0 ? first : normalQuantile(sobolUniform(dimension, step));
  };
  const direction = foremostDirection(space);
  const leading = reflect(
    direction.map((_, dimension) => draw(dimension, 0)),
    direction,
  );
  return brownianBridge(times, (rank, factor, step) => {
    const dimension = rank * factors + factor;
    return leading[dimension] ?? draw(dimension, step);
  });
}

/** Draws that are no Brownian increment take the dimensions that the bridge leaves. */
export function sobolNoise(space: Space, first = normalQuantile(sobolUniform(0))): Noise {
  const { times, factors } = space;
  const random = pseudoRandom(factors);
  const taken = new Map<number | undefined, Node>();
  const spare = (step: number, slot: number): Node | undefined => {
    const { tag } = slotDimension(step, slot);
    const dimension = (times.length - 1) * factors + taken.size;
    if (!taken.has(tag) && dimension < SOBOL_DIMENSIONS && slot < LAST_SOBOL_SLOT) {
      taken.set(tag, sobolUniform(dimension, step));
    }
    return taken.get(tag);
  };
  return {
    increment: increments(space, first, SOBOL_DIMENSIONS),
    uniform: (step, slot) => spare(step, slot) ?? random.uniform(step, slot),
    normal(step, slot) {
      const uniform = spare(step, slot);
      return uniform ? normalQuantile(uniform) : random.normal(step, slot);
    },
  };
}

/** One coordinate for each factor is stratified, the foremost of them through `first`. */
export function stratifiedNoise(space: Space, first: Value): Noise {
  const limit = Math.min(space.factors, SOBOL_DIMENSIONS);
  return { ...pseudoRandom(space.factors), increment: increments(space, first, limit) };
}
