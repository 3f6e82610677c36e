// How the reference engine stands in for floats: it computes in doubles, and rounds each constant and
// each result.
import { type Batch, COARSENING } from '../engine.js';

const float = new Float32Array(1);
const bits = new Uint32Array(float.buffer);

function coarse(x: number): number {
  float[0] = x;
  if (!Number.isNaN(x)) bits[0] = (bits[0] + COARSENING / 2) & -COARSENING;
  return float[0];
}

/** Undefined for doubles. */
export function roundingOf(precision: Batch['precision']): ((x: number) => number) | undefined {
  if (precision === 'single') return Math.fround;
  return precision === 'coarse' ? coarse : undefined;
}

/**
 * Keeps a constant within the range of floats. Programs guard against zero and infinity with
 * numbers such as 1e-300, which must not round to either.
 */
export function withinFloats(x: number): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  return Math.sign(x) * Math.min(Math.max(Math.abs(x), 2 ** -100), 2 ** 100);
}
