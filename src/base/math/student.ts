// Two-sided critical values of Student's t law with ν degrees of freedom: the t with P(|T| < t) equal
// to the confidence. Abramowitz and Stegun, 26.7.3 and 26.7.4 (finite series), 26.7.5 (expansion).
import { normalQuantile } from './normal.js';

/** Here the expansion was within 4e-7 of the exact series, at a confidence of 99%. */
const EXPANSION_FROM = 30;

/** P(|T| < √ν tan(angle)) */
function coverage(angle: number, degrees: number): number {
  const odd = degrees % 2;
  const cosine = Math.cos(angle);
  let sum = 0;
  for (let power = odd, term = odd ? cosine : 1; power <= degrees - 2; power += 2) {
    sum += term;
    term *= (cosine * cosine * (power + 1)) / (power + 2);
  }
  return odd ? (2 / Math.PI) * (angle + Math.sin(angle) * sum) : Math.sin(angle) * sum;
}

/** `degrees` is a whole number from 1, or Infinity for the normal law. */
export function criticalValue(confidence: number, degrees: number): number {
  if (degrees >= EXPANSION_FROM) {
    const z = -normalQuantile((1 - confidence) / 2);
    const s = z * z;
    const terms = [
      (s + 1) / 4,
      ((5 * s + 16) * s + 3) / 96,
      (((3 * s + 19) * s + 17) * s - 15) / 384,
      ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160,
    ];
    return z * (1 + terms.reduceRight((sum, term) => (sum + term) / degrees, 0));
  }
  let angle = 0;
  for (let step = Math.PI / 4; step > 1e-15; step /= 2) {
    if (coverage(angle + step, degrees) < confidence) angle += step;
  }
  return Math.sqrt(degrees) * Math.tan(angle);
}
