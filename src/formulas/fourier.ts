// A tail probability from the cumulant function K(z) = log E[exp(zX)]:
//   (1 / 2πi) ∫ exp(K(z) - zk) dz / z  is  P(X > k) passing right of 0, and -P(X < k) passing left.
// The contour crosses the real axis at the saddle point, where the integrand is about the size of
// the answer, so a tiny probability keeps its digits (Lord and Kahl, "Optimal Fourier inversion in
// semi-analytical option pricing", 2007). From there it follows a hyperbola that leans the way in
// which oscillation turns into decay (Boyarchenko and Levendorskii, "Sinh-acceleration", 2019).
import { Complex } from '../base/math/complex.js';
import { integrateEven } from './quadrature.js';
import type { Sign } from './terminal.js';

/** A law whose cumulant function is singular only on the real axis. */
export interface Transform {
  cumulant(z: Complex): Complex;
  /** K on the real axis: Infinity where the moment has exploded. */
  logMoment(order: number): number;
  /** The angle, rightward of vertical, along which exp(K(z) - z level) falls fastest far out. */
  descent(level: number): number;
}

/** Half of π/4, the lean at which a normal law's integrand would stop decaying. */
const MAX_LEAN = Math.PI / 8;
/** The contour's parameter and the saddle search are logarithmic, so these span every scale. */
const MAX_REACH = 80;
const LOG_ORDER_RANGE = 40;
const NEGLIGIBLE = 1e-17;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Golden-section search of a function that falls, then rises, perhaps to Infinity. */
function minimise(objective: (x: number) => number, low: number, high: number): number {
  let best = high - GOLDEN * (high - low);
  let least = objective(best);
  while (high - low > 1e-3) {
    const trial = low + high - best;
    const value = objective(trial);
    if (value < least || (value === least && trial < best)) {
      if (trial < best) high = best;
      else low = best;
      best = trial;
      least = value;
    } else if (trial < best) low = trial;
    else high = trial;
  }
  return best;
}

/** The probability beyond `level`, on the side of it that the sign of `saddle` names. */
function alongContour(transform: Transform, level: number, saddle: number): number {
  const exponent = (order: number): number => transform.logMoment(order) - order * level;
  const peak = exponent(saddle);
  const chernoffBound = Math.exp(peak);
  if (chernoffBound === 0) return 0;

  // The bend must be tighter than the peak, and clear both the pole and the first exploded moment.
  let width = saddle / 2;
  while (exponent(saddle + width) > peak + 2) width /= 2;
  const lean = Math.max(-MAX_LEAN, Math.min(transform.descent(level), MAX_LEAN));
  const across = Math.abs(width) * Math.sin(lean);
  const up = Math.abs(width) * Math.cos(lean);

  const integrand = (y: number): Complex => {
    const cosh = Math.cosh(y);
    const sinh = Math.sinh(y);
    const z = new Complex(saddle + across * (cosh - 1), up * sinh);
    const velocity = new Complex(across * sinh, up * cosh);
    return transform.cumulant(z).minus(z.scaled(level, peak)).exp().times(velocity).over(z);
  };
  const floor = NEGLIGIBLE * Math.abs(up / saddle);
  let reach = 1;
  while (reach < MAX_REACH && integrand(reach).abs() > floor) reach += 0.5;
  const integral = integrateEven((y) => integrand(y).im, reach);
  return (chernoffBound * Math.sign(saddle) * integral) / Math.PI;
}

/** P(X > level) for a positive sign, and P(X < level) for a negative one. */
export function invertTail(transform: Transform, level: number, sign: Sign): number {
  const height = (order: number): number =>
    transform.logMoment(order) - order * level - Math.log(Math.abs(order));
  const [right, left] = [1, -1].map((side) => {
    const objective = (logOrder: number): number => height(side * Math.exp(logOrder));
    return side * Math.exp(minimise(objective, -LOG_ORDER_RANGE, LOG_ORDER_RANGE));
  });
  const saddle = height(right) < height(left) ? right : left;
  const probability = Math.max(0, Math.min(alongContour(transform, level, saddle), 1));
  return sign * saddle > 0 ? probability : 1 - probability;
}
