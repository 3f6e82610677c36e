// Where to cut a normal so that (r + Z)⁺ has a given ratio q of mean to standard deviation:
//   E (r + Z)⁺ = φ(r) + r Φ(r),   E ((r + Z)⁺)² = r φ(r) + (1 + r²) Φ(r).
// Andersen (2008) tabulates r. Here r - q is a polynomial in log q, which needs no look-up.
import { normalCdf, normalDensity } from '../../base/math/normal.js';

/** The length of `cut` in native/kernels/schemes/heston_tg.h. */
const TERMS = 20;
/** Below the range the mean is still matched. Above it the cut is too far out to matter. */
const [LOW, HIGH] = [Math.log(2e-3), Math.log(4.5)];

function cutFor(ratio: number): number {
  let [low, high] = [-10, 10];
  while (high - low > 1e-13) {
    const r = (low + high) / 2;
    const mean = normalDensity(r) + r * normalCdf(r);
    const variance = r * mean + normalCdf(r) - mean * mean;
    if (mean < ratio * Math.sqrt(variance)) low = r;
    else high = r;
  }
  return low;
}

/** Σ series[n] Tₙ(x) by powers of x, through Clenshaw's recurrence on polynomials. */
function toPowers(series: readonly number[]): number[] {
  let [near, far] = [series.map(() => 0), series.map(() => 0)];
  for (let n = series.length - 1; n >= 0; n--) {
    const factor = n > 0 ? 2 : 1;
    [near, far] = [far.map((term, i) => (i > 0 ? factor * near[i - 1] : series[n]) - term), near];
  }
  return near;
}

/** Interpolates at Chebyshev's points. */
function fit(): number[] {
  const angles = Array.from({ length: TERMS }, (_, i) => (Math.PI * (i + 0.5)) / TERMS);
  const values = angles.map((angle) => {
    const ratio = Math.exp((LOW + HIGH + (HIGH - LOW) * Math.cos(angle)) / 2);
    return cutFor(ratio) - ratio;
  });
  const coefficients = angles.map((_, degree) => {
    const sum = values.reduce((total, value, i) => total + value * Math.cos(degree * angles[i]), 0);
    return (sum * (degree === 0 ? 1 : 2)) / TERMS;
  });
  return [2 / (HIGH - LOW), (LOW + HIGH) / (LOW - HIGH), ...toPowers(coefficients)];
}

let fitted: readonly number[] | undefined;

/** The slope and the level that take log q to [-1, 1], then the coefficients. */
export function cutPolynomial(): readonly number[] {
  fitted ??= fit();
  return fitted;
}
