// The exact step of the square-root process dv = κ(θ - v) dt + ξ √v dW (Cox, Ingersoll and Ross 1985):
//   v' = c χ²(d, λ),   c = ξ² (1 - exp(-κh))/(4κ),   d = 4κθ/ξ²,   λ = v exp(-κh)/c.
// It has no weak error. Part of its noise is not the Brownian increment, so its strong order is ½.

import { add, divide, multiply, multiplyAdd, sqrt, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { poisson } from '../noise/poisson.js';
import { Samplers } from '../noise/samplers.js';
import type { Step } from '../paths/dynamics.js';
import { decayIntegral, type SquareRoot } from './square-root.js';

/** Below this c, the noise of a step is lost in rounding, and dividing by c could overflow. */
export const NEGLIGIBLE_SCALE = 1e-100;

/**
 * The first steps take the Poisson mixture. A squared normal is twice as fast, but is large in both
 * tails of the normal, and on a path of few steps importance sampling would find only one of them.
 */
const STEPS_BY_MIXTURE = 4;

export interface TransitionLaw {
  /** c */
  scale: number;
  /** d */
  degrees: number;
  /** λ/v */
  noncentrality: number;
}

export function transitionLaw({ kappa, theta, xi }: SquareRoot, duration: number): TransitionLaw {
  const scale = (xi * xi * decayIntegral(kappa, duration)) / 4;
  return {
    scale,
    degrees: (4 * kappa * theta) / (xi * xi),
    noncentrality: Math.exp(-kappa * duration) / scale,
  };
}

/**
 * v' = 2c Gamma(d/2 + N), with N Poisson of mean λ/2. This draws N, and gives the gamma's shape and
 * normal. The two normals are the Brownian increment and one more, rotated so that the increment
 * drives the sum of their effects.
 */
export function poissonMixture(
  { degrees, noncentrality }: TransitionLaw,
  v: Value,
  increment: Value,
  samplers: Samplers,
): { count: Value; shape: Value; normal: Value } {
  const mean = multiply(v, noncentrality / 2);
  const share = divide(mean, multiplyAdd(mean, 2, degrees / 2 + 1e-300));
  const [sine, cosine] = [sqrt(share), sqrt(subtract(1, share))];
  const other = samplers.normal();
  const count = poisson(mean, multiplyAdd(increment, sine, multiply(other, cosine)));
  const normal = subtract(multiply(increment, cosine), multiply(other, sine));
  return { count, shape: add(count, degrees / 2), normal };
}

/** Factor 0 drives it. */
export function exactStep(
  process: SquareRoot,
  v: Value,
  { index, duration, noise, normal }: Step,
): Value {
  const law = transitionLaw(process, duration);
  if (law.scale < NEGLIGIBLE_SCALE) {
    const pull = -Math.expm1(-process.kappa * duration);
    return multiplyAdd(v, 1 - pull, process.theta * pull);
  }
  const samplers = new Samplers(noise, index);
  if (index < STEPS_BY_MIXTURE) {
    const mixture = poissonMixture(law, v, normal(0), samplers);
    const method = noise.inTail ? 'monotoneGamma' : 'gamma';
    return multiply(samplers[method](mixture.shape, mixture.normal), 2 * law.scale);
  }
  const noncentrality = multiply(v, law.noncentrality);
  return multiply(samplers.noncentralChiSquare(law.degrees, noncentrality, normal(0)), law.scale);
}
