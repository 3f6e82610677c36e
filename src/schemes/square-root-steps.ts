// Steps of the square-root process dv = κ(θ - v) dt + ξ √v dW.
//   Euler:     v' = v + κ(θ - v⁺) h + ξ √(v⁺h) Z.        Strong order ½, weak order 1.
//   Milstein:  adds ¼ ξ² h (Z² - 1) where v > 0.         Strong order 1, weak order 1.
//   Exact:     v' = c χ²(4κθ/ξ², v exp(-κh)/c), with c = ξ² (1 - exp(-κh))/(4κ).
// Lord, Koekkoek and van Dijk (2010); Cox, Ingersoll and Ross (1985). The orders are those of a
// process that keeps away from zero.
import { Samplers } from '../noise/samplers.js';
import type { Step } from '../paths/dynamics.js';
import { add, less, max, multiply, multiplyAdd, sqrt, subtract } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { SchemeOptions } from './scheme.js';
import { decayIntegral, NEGATIVE_SHARE, type SquareRoot } from './square-root.js';

/** Below this c, the noise of a step is lost in rounding, and dividing by c could overflow. */
export const NEGLIGIBLE_SCALE = 1e-100;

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

/** v' = scale χ²(degrees, noncentrality v) */
export function transitionLaw(
  { kappa, theta, xi }: SquareRoot,
  duration: number,
): { scale: number; degrees: number; noncentrality: number } {
  const scale = (xi * xi * decayIntegral(kappa, duration)) / 4;
  return {
    scale,
    degrees: (4 * kappa * theta) / (xi * xi),
    noncentrality: Math.exp(-kappa * duration) / scale,
  };
}

/** Factor 0 supplies the normal of the noncentral chi-square, so short steps follow its path. */
export function exactStep(process: SquareRoot, v: Value, step: Step): Value {
  const { scale, degrees, noncentrality } = transitionLaw(process, step.duration);
  if (scale < NEGLIGIBLE_SCALE) {
    const pull = -Math.expm1(-process.kappa * step.duration);
    return multiplyAdd(v, 1 - pull, process.theta * pull);
  }
  const samplers = new Samplers(step.noise, step.index);
  const draw = samplers.noncentralChiSquare(degrees, multiply(v, noncentrality), step.normal(0));
  return multiply(draw, scale);
}
