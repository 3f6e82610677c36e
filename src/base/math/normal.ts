// The standard normal law. The relative error is within 2e-15 + 6e-17 z², far into both tails.
//   Φ(-z) = exp(-z²/2) M(z), where M is the Mills ratio over √(2π).
//   Φ⁻¹(u) = (2u - 1) P(w) with w = -log(4u(1 - u)), the form of Giles, "Approximating the erfinv
//   function" (2011).
import { MILLS, QUANTILE_CENTRE, QUANTILE_TAIL } from './coefficients.js';

/** Horner's rule, with the constant term first. */
export function polynomial(coefficients: readonly number[], x: number): number {
  let sum = 0;
  for (let power = coefficients.length - 1; power >= 0; power--)
    sum = sum * x + coefficients[power];
  return sum;
}

export function normalDensity(z: number): number {
  return Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
}

/** Φ(-z) exp(z²/2), for z >= -1. */
export function scaledTail(z: number): number {
  return polynomial(MILLS, 1 - 10 / (z + 6)) / (z + 6);
}

export function normalCdf(z: number): number {
  const tail = scaledTail(Math.abs(z)) * Math.exp((-z * z) / 2);
  return z > 0 ? 1 - tail : tail;
}

/** Φ⁻¹(u). It stops at ∓9.2, which u = 2^-66 reaches, so 0 and 1 give finite answers. */
export function normalQuantile(u: number): number {
  const w = -Math.log(Math.max(4 * u * (1 - u), 2 ** -64));
  const ratio =
    w <= 6.25
      ? polynomial(QUANTILE_CENTRE, w - 3.125)
      : polynomial(QUANTILE_TAIL, Math.log(w) - 2.8125) * Math.sqrt(w);
  return (2 * u - 1) * ratio;
}
