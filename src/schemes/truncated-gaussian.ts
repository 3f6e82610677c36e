// Where to cut a normal so that (r + Z)⁺ has a given ratio q of mean to standard deviation:
//   E (r + Z)⁺ = φ(r) + r Φ(r),   E ((r + Z)⁺)² = r φ(r) + (1 + r²) Φ(r).
// Andersen (2008) tabulates r. Here r - q is a Chebyshev series in log q, which needs no look-up.
import { normalCdf, normalDensity } from '../math/normal.js';

/** `kCutTerms` of native/kernels/schemes/heston_tg.h. */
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
  return [2 / (HIGH - LOW), (LOW + HIGH) / (LOW - HIGH), ...coefficients];
}

let series: readonly number[] | undefined;

/** The slope and the level that take log q to [-1, 1], then the coefficients. */
export function cutSeries(): readonly number[] {
  series ??= fit();
  return series;
}
