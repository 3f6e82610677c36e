// What Andersen's (2008) schemes share. Each draws v' with the right mean m and variance s² given v.
// The trapezoid rule I = h (v + v')/2 then moves the log of the spot over its forward:
//   x' = x + B (v' - m)/ξ - C - (1 - ρ²) I/2 + √((1 - ρ²) I) Zs,   B = ρ (1 + κh/2) - ρ²ξh/4.
// C is linear in v, or with the martingale correction log E[exp(B (v' - m)/ξ)].
import { type Kernel, pairwise } from '../kernel.js';

export interface Matched {
  next: number;
  /** (v' - m)/ξ */
  surprise: number;
  /** log E[exp(B surprise)] */
  logExpectation(loading: number): number;
}

/** `variance` is s²/ξ², so that a tiny ξ loses no digits. */
export type Matching = (given: { v: number; mean: number; variance: number }, z: number) => Matched;

/** The data is `HestonTrapezoid` of the native kernel, then whatever `prepare` reads. */
export function trapezoid(
  prepare: (xi: number, inverseXi: number, rest: Float64Array) => Matching,
): Kernel {
  return pairwise((data) => {
    const [meanSlope, meanLevel, varianceSlope, varianceLevel, xi, inverseXi] = data;
    const [loading, ownVariance, slope, level, martingale] = data.subarray(6);
    const match = prepare(xi, inverseXi, data.subarray(11));

    return (x, v, varianceNormal, spotNormal) => {
      const mean = v * meanSlope + meanLevel;
      const variance = v * varianceSlope + varianceLevel;
      const { next, surprise, logExpectation } = match({ v, mean, variance }, varianceNormal);
      const compensator = martingale ? logExpectation(loading) : v * slope + level;
      const own = (v + next) * ownVariance;
      return [x - compensator + surprise * loading - own / 2 + Math.sqrt(own) * spotNormal, next];
    };
  });
}
