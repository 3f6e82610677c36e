// Heston's model by Andersen's (2008) truncated Gaussian step, v' = σ (r + Z)⁺, which matches the
// mean m and the variance s² of v' given v. r - m/s is a Chebyshev series in log(m/s), and then
// σ = m/(φ(r) + r Φ(r)). The spot steps as in heston-qe.ts. Strong order ½, weak order 1.
import { normalCdf, normalDensity, scaledTail } from '../../../math/normal.js';
import { pairwise } from '../kernel.js';

/** Clenshaw's recurrence. */
function chebyshev(coefficients: Float64Array, x: number): number {
  let [near, far] = [0, 0];
  for (let i = coefficients.length - 1; i > 0; i--) {
    [near, far] = [2 * x * near - far + coefficients[i], near];
  }
  return x * near - far + coefficients[0];
}

/** log E exp(a (r + Z)⁺) */
function logExpectation(a: number, r: number): number {
  const positive =
    r + a > 0
      ? Math.exp(a * (r + a / 2)) * normalCdf(r + a)
      : Math.exp((-r * r) / 2) * scaledTail(-r - a);
  return Math.log(normalCdf(-r) + positive);
}

export const hestonTg = pairwise((data) => {
  const [meanSlope, meanLevel, varianceSlope, varianceLevel, , inverseXi] = data;
  const [loading, ownVariance, slope, level, martingale] = data.subarray(6);
  const [positionSlope, positionLevel] = data.subarray(11);
  const series = data.subarray(13);

  return (x, v, varianceNormal, spotNormal) => {
    const mean = v * meanSlope + meanLevel;
    const deviation = Math.sqrt(v * varianceSlope + varianceLevel);
    const ratio = Math.max(1e-300, (mean * inverseXi) / (deviation + 1e-150));
    const position = Math.log(ratio) * positionSlope + positionLevel;
    const cut = ratio + chebyshev(series, Math.max(-1, Math.min(1, position)));

    // Past 20 the normal is never cut off, and its density could underflow.
    const held = Math.min(cut, 20);
    const excess = normalDensity(held) - Math.abs(held) * normalCdf(-Math.abs(held));
    const scale = mean / (Math.max(0, cut) + excess);
    const load = scale * inverseXi * loading;
    const lift = Math.max(0, held);
    const shock = load * (Math.max(Math.min(0, cut) + varianceNormal, -lift) - excess);
    const compensator = martingale
      ? logExpectation(load, held) - load * (lift + excess)
      : v * slope + level;

    const next = scale * Math.max(0, cut + varianceNormal);
    const own = (v + next) * ownVariance;
    return [x - compensator + shock - own / 2 + Math.sqrt(own) * spotNormal, next];
  };
});
