// Euler's and Milstein's steps for the square-root process dv = κ(θ - v) dt + ξ √v dW.
//   Euler:     v' = v + κ(θ - v⁺) h + ξ √(v⁺h) Z.        Strong order ½, weak order 1.
//   Milstein:  adds ¼ ξ² h (Z² - 1) where v > 0.         Strong order 1, weak order 1.
// Lord, Koekkoek and van Dijk (2010). The orders are those of a process that keeps away from zero.

import { add, less, max, multiply, multiplyAdd, sqrt, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Step } from '../paths/dynamics.js';
import type { SchemeOptions } from './scheme.js';
import type { SquareRoot } from './square-root.js';

/** What each treatment multiplies a negative value by. */
export const NEGATIVE_SHARE: Record<SchemeOptions['negative'], number> = {
  'full-truncation': 1,
  absorption: 0,
  reflection: -1,
};

/** Euler's step, or Milstein's if `corrected`. Factor 0 drives it. */
export function taylorStep(
  { kappa, theta, xi }: SquareRoot,
  v: Value,
  { duration, normal }: Step,
  corrected: boolean,
  negative: SchemeOptions['negative'],
): Value {
  const z = normal(0);
  const positive = max(v, 0);
  // Where the diffusion is cut off, so is the term that comes from its slope.
  const curvature = corrected ? multiply(less(0, v), (xi * xi * duration) / 4) : 0;
  const level = subtract(kappa * theta * duration, curvature);
  const centre = multiplyAdd(positive, -kappa * duration, add(v, level));
  const slope = multiplyAdd(z, curvature, multiply(sqrt(positive), xi * Math.sqrt(duration)));
  const next = multiplyAdd(slope, z, centre);
  return negative === 'full-truncation'
    ? next
    : max(next, multiply(next, NEGATIVE_SHARE[negative]));
}
