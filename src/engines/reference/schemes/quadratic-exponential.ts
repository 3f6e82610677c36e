// Andersen's (2008) quadratic-exponential step of a square-root process, which matches the mean m
// and the variance s² of v' given v. With ψ = s²/m²:
//   ψ <= 1.5:  v' = (√c + √a Z)², where c = √(m² - s²/2) and a = m - c;
//   ψ > 1.5:   v' = β max(0, log((m/β) / Φ(-Z))), where β = m (ψ + 1)/2.
// Everything is kept per unit of ξ, so that a tiny ξ loses no digits.
import { scaledTail } from '../../../math/normal.js';

export type QuadraticExponential = {
  next: number;
  /** (v' - m)/ξ */
  surprise: number;
  mean: number;
} & ({ exponential: false; centre: number; spread: number } | { exponential: true; scale: number });

/** `law` opens with the six numbers of `SquareRootMoments` in the native twin. */
export function quadraticExponential(
  law: Float64Array,
): (v: number, z: number) => QuadraticExponential {
  const [meanSlope, meanLevel, varianceSlope, varianceLevel, xi, inverseXi] = law;
  return (v, z) => {
    const mean = v * meanSlope + meanLevel;
    const halfVariance = (v * varianceSlope + varianceLevel) / 2;
    const scaledHalfVariance = halfVariance * xi * xi;

    if (scaledHalfVariance > 0.75 * mean * mean) {
      const odds = scaledHalfVariance / mean / mean + 0.5;
      const scale = mean * odds;
      // Below -1 the draw lands on the atom at zero, whose weight is at least Φ(-0.85).
      const held = Math.max(z, -1);
      const next = scale * Math.max(0, (held * held) / 2 - Math.log(scaledTail(held) * odds));
      return { exponential: true, next, surprise: (next - mean) * inverseXi, mean, scale };
    }
    const centre = Math.sqrt(mean * mean - scaledHalfVariance);
    const spread = halfVariance / (mean + centre + 1e-300);
    const surprise = spread * xi * (z * z - 1) + 2 * z * Math.sqrt(centre * spread);
    const next = Math.max(0, mean + surprise * xi);
    return { exponential: false, next, surprise, mean, centre, spread };
  };
}
