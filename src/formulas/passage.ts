// A Brownian motion from 0 and a barrier h > 0. If it ends normal with mean m and deviation s, then
// by reflection  P(hit, and end below a) = exp(2mh / s²) Φ((a - 2h - m) / s)  for a <= h.
// At low volatility that is a huge factor times a tiny one, so their exponents are joined first.
// Source: Harrison, "Brownian motion and stochastic flow systems" (1985), chapters 1 and 3.
import { normalCdf, normalDensity, scaledTail } from '../base/math/normal.js';
import { integrateEven } from './quadrature.js';

export interface Passage {
  barrier: number;
  mean: number;
  deviation: number;
}

/** The chance of ending in (low, high), taken from the nearer tail. */
function endsBetween({ mean, deviation }: Passage, low: number, high: number): number {
  if (low >= high) return 0;
  const from = (low - mean) / deviation;
  const to = (high - mean) / deviation;
  return from > 0 ? normalCdf(-from) - normalCdf(-to) : normalCdf(to) - normalCdf(from);
}

function returnsBelow({ barrier, mean, deviation }: Passage, end: number): number {
  const level = Math.min(end, barrier);
  const variance = deviation ** 2;
  const z = (2 * barrier + mean - level) / deviation;
  if (z < 0) return Math.exp((2 * mean * barrier) / variance) * normalCdf(-z);
  const exponent = (level - mean) ** 2 / 2 + 2 * barrier * (barrier - level);
  return Math.exp(-exponent / variance) * scaledTail(z);
}

/** The chance of hitting the barrier and ending in (low, high). */
export function hits(passage: Passage, low = -Infinity, high = Infinity): number {
  const returns = returnsBelow(passage, high) - returnsBelow(passage, low);
  return endsBetween(passage, Math.max(low, passage.barrier), high) + returns;
}

/** The chance of never hitting the barrier and ending in (low, high). */
export function survives(passage: Passage, low = -Infinity, high = Infinity): number {
  const returns = returnsBelow(passage, high) - returnsBelow(passage, low);
  return Math.max(endsBetween(passage, low, Math.min(high, passage.barrier)) - returns, 0);
}

/** The real part of scaledTail(x + iy), which is ∫ φ(t) exp(-xt) cos(yt) dt over t > 0. */
function scaledTailOffAxis(x: number, y: number): number {
  const term = (t: number): number => t * normalDensity(t) * Math.exp(-x * t) * Math.cos(y * t);
  return integrateEven((u) => term(Math.exp(u) / (1 + x)) + term(Math.exp(-u) / (1 + x)), 37);
}

/** The value of 1 paid at the hit. `interest` is the rate times the whole period. */
export function paidAtHit({ barrier, mean, deviation }: Passage, interest: number): number {
  const distance = barrier / deviation;
  const drift = mean / deviation;
  const square = drift ** 2 + 2 * interest;
  const root = Math.sqrt(Math.abs(square));
  const common = Math.exp(-((distance - drift) ** 2) / 2 - interest);
  // A negative rate can make the root imaginary, and the two terms each other's conjugates.
  if (square < 0) return 2 * common * scaledTailOffAxis(distance, root);

  const reflected = common * scaledTail(distance + root);
  if (distance > root) return common * scaledTail(distance - root) + reflected;
  const driftLessRoot = drift > 0 ? (-2 * interest) / (drift + root) : drift - root;
  return Math.exp(driftLessRoot * distance) * normalCdf(root - distance) + reflected;
}
