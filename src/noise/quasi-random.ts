// Noise from scrambled Sobol points. The first 2^k points put one point in each of 2^k equal strata
// of every coordinate, so the same points serve stratified sampling.
import { multiplyAdd, normalQuantile, weightedSum } from '../program/arithmetic.js';
import { Node, type Value } from '../program/graph.js';
import { brownianBridge } from './brownian-bridge.js';
import { directionNumbers, SOBOL_DIMENSIONS } from './directions.js';
import { type Noise, pseudoRandom, SLOTS, slotDimension } from './noise.js';

/** A scheme draws what matters most first. */
const LAST_SOBOL_SLOT = SLOTS.scheme + 6;

export function sobolUniform(dimension: number, step = 0): Node {
  return new Node('sobol', [], { data: directionNumbers(dimension), tag: dimension, step });
}

/** A normal for a dimension, from the table while that lasts. */
function padded(dimension: number, step: number, limit = SOBOL_DIMENSIONS): Value {
  if (dimension < limit) return normalQuantile(sobolUniform(dimension, step));
  return new Node('normal', [], { tag: dimension, step });
}

/** The bridge orders all factors together. Other draws take the dimensions that it leaves. */
export function sobolNoise(times: readonly number[], factors: number): Noise {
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
    increment: brownianBridge(times, (rank, factor, step) => padded(rank * factors + factor, step)),
    uniform: (step, slot) => spare(step, slot) ?? random.uniform(step, slot),
    normal(step, slot) {
      const uniform = spare(step, slot);
      return uniform ? normalQuantile(uniform) : random.normal(step, slot);
    },
  };
}

/** Householder's reflection that takes the first axis to the unit vector `direction`. */
function reflect(values: readonly Value[], direction: readonly number[]): readonly Value[] {
  const axis = values.map((_, i) => (direction[i] ?? 0) - Number(i === 0));
  const squaredLength = axis.reduce((sum, entry) => sum + entry * entry, 0);
  if (squaredLength < 1e-20) return values;
  const along = weightedSum(axis, values);
  return values.map((value, i) => multiplyAdd(along, (-2 * axis[i]) / squaredLength, value));
}

/** The ends of the factors are stratified, with `first` deciding the end along `direction`. */
export function stratifiedNoise(
  times: readonly number[],
  factors: number,
  first: Value,
  direction: readonly number[] = [1],
): Noise {
  const ends = reflect(
    Array.from({ length: factors }, (_, i) => (i === 0 ? normalQuantile(first) : padded(i, 0))),
    direction,
  );
  return {
    ...pseudoRandom(factors),
    increment: brownianBridge(times, (rank, factor, step) =>
      rank === 0 ? ends[factor] : padded(rank * factors + factor, step, 0),
    ),
  };
}
