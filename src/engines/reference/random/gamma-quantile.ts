// The quantile at Φ(Z) of the gamma law of shape a, up to about 32. Newton's method solves
// Φ⁻¹(P) = Z, with P = x^a exp(-x)/Γ(a + 1) · Σ x^n/((a + 1) … (a + n)). Φ⁻¹(P) is concave in x and
// convex in log x, so steps up in x and down in log x never overshoot.
import { normalCdf, normalDensity, normalQuantile } from '../../../base/math/normal.js';
import { lanewise } from '../kernel.js';

// Caps on loops that stop by themselves. A Heston price kept every bit with 50 terms or 5 steps.
const MAX_TERMS = 200;
const MAX_STEPS = 12;
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188];

/** log Γ(a + 1), by Stirling's series at a + 16. */
function logFactorial(a: number): number {
  let product = 1;
  for (let i = 1; i < 16; i++) product *= a + i;
  const n = a + 16;
  const series = STIRLING.reduceRight((sum, term) => sum / (n * n) + term) / n;
  return (n - 0.5) * Math.log(n) - n + series + Math.log(Math.sqrt(2 * Math.PI) / product);
}

function series(shape: number, x: number): number {
  let sum = 1;
  for (let n = 1, term = 1; n < MAX_TERMS && term > sum * 1e-18; n++) {
    term *= x / (shape + n);
    sum += term;
  }
  return sum;
}

export const gammaQuantile = lanewise((shape, normal) => {
  // Past 6, too few digits of 1 - P are left.
  const z = Math.max(-8, Math.min(6, normal));
  const logScale = logFactorial(shape);
  // The series' first term gives a lower bound, which is the answer where x is below the rounding.
  const least = (Math.log(normalCdf(z)) + logScale) / Math.abs(shape);
  // Wilson and Hilferty's cube.
  const root = 1 + (3 * Math.sqrt(shape) * z - 1) / (9 * shape);
  let position = root > 0 ? Math.max(least, Math.log(shape * root ** 3)) : least;

  for (let i = 0, active = position > -40; i < MAX_STEPS && active; i++) {
    const x = Math.exp(position);
    const first = Math.exp(shape * position - x - logScale);
    const score = normalQuantile(first * series(shape, x));
    const shift = ((z - score) * normalDensity(score)) / (shape * first);
    position += shift > 0 ? Math.log1p(shift) : shift;
    active = Math.abs(shift) > 1e-6;
  }
  return Math.exp(position);
});
