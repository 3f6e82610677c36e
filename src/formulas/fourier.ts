// A tail probability from the cumulant function K(z) = log E[exp(zX)]:
//   (1 / 2πi) ∫ exp(K(z) - zk) dz / z  is  P(X > k) passing right of 0, and -P(X < k) passing left.
// Dividing by z(z - 1) in place of z gives a put, per unit of its strike, passing left.
// The contour crosses the real axis at the saddle point, where the integrand is about the size of
// the answer, so a tiny probability keeps its digits (Lord and Kahl, "Optimal Fourier inversion in
// semi-analytical option pricing", 2007). From there it follows a hyperbola that leans the way in
// which oscillation turns into decay (Boyarchenko and Levendorskii, "Sinh-acceleration", 2019).
import { Complex } from '../base/math/complex.js';
import { minimise } from '../base/math/minimise.js';
import { integrateEven } from './quadrature.js';
import type { Sign } from './terminal.js';

/** A law whose cumulant function is singular only on the real axis. */
export interface Transform {
  cumulant(z: Complex): Complex;
  /** K on the real axis: Infinity where the moment has exploded. */
  logMoment(order: number): number;
  /** The angle, rightward of vertical, along which exp(K(z) - z level) falls fastest far out. */
  descent(level: number): number;
  /** Whether a contour from `order` may lean so far. Default: yes. */
  canLean?(order: number, lean: number): boolean;
}

/** At twice this lean, a normal law's integrand would stop decaying. */
const MAX_LEAN = Math.PI / 8;
/** The contour's parameter and the saddle search are logarithmic, so these span every scale. */
const MAX_REACH = 80;
const LOG_ORDER_RANGE = 40;
const NEGLIGIBLE = 1e-17;
/** How closely the logarithm of the saddle point is sought. Any point near it serves as well. */
const NEAR_ENOUGH = 0.02;

/** Where a moment explodes this near the pole, a put's contour has no room between the two. */
const NARROWEST_STRIP = 1e-3;

/** What the transform is divided by: z for a probability, and z(z - 1) for a put. */
type Poles = (z: Complex) => Complex;

/** The steepest lean that the transform allows, unless that is too slight to be of use. */
function leanOf(transform: Transform, level: number, saddle: number): number | undefined {
  const best = Math.max(-MAX_LEAN, Math.min(transform.descent(level), MAX_LEAN));
  return [best, best / 2, best / 4].find((lean) => transform.canLean?.(saddle, lean) ?? true);
}

/** (1 / 2πi) ∫ exp(K(z) - z level) dz / poles(z), upward through `saddle`. NaN if no contour will do. */
function alongContour(transform: Transform, level: number, saddle: number, poles: Poles): number {
  const exponent = (order: number): number => transform.logMoment(order) - order * level;
  const peak = exponent(saddle);
  const chernoffBound = Math.exp(peak);
  if (chernoffBound === 0) return 0;

  // The bend must be tighter than the peak, and clear both the pole and the first exploded moment.
  let width = saddle / 2;
  while (exponent(saddle + width) > peak + 2) width /= 2;
  const lean = leanOf(transform, level, saddle);
  if (lean === undefined) return NaN;
  const across = Math.abs(width) * Math.sin(lean);
  const up = Math.abs(width) * Math.cos(lean);

  const integrand = (y: number): Complex => {
    const growth = Math.exp(y);
    const cosh = (growth + 1 / growth) / 2;
    const sinh = (growth - 1 / growth) / 2;
    const z = new Complex(saddle + across * (cosh - 1), up * sinh);
    const velocity = new Complex(across * sinh, up * cosh);
    const { re, im } = transform.cumulant(z);
    const exponent = new Complex(re - z.re * level - peak, im - z.im * level);
    return exponent.exp().times(velocity).over(poles(z));
  };
  const floor = (NEGLIGIBLE * up) / poles(new Complex(saddle)).abs();
  let reach = 1;
  while (reach < MAX_REACH && integrand(reach).abs() > floor) reach += 0.5;
  return (chernoffBound * integrateEven((y) => integrand(y).im, reach)) / Math.PI;
}

/** Where the log of the integrand, `height`, is least on one side of zero. */
function saddleOf(height: (order: number) => number, side: Sign): number {
  const objective = (logOrder: number): number => height(side * Math.exp(logOrder));
  return side * Math.exp(minimise(objective, -LOG_ORDER_RANGE, LOG_ORDER_RANGE, NEAR_ENOUGH));
}

/** P(X > level) for a positive sign, and P(X < level) for a negative one. */
export function invertTail(transform: Transform, level: number, sign: Sign): number {
  const height = (order: number): number =>
    transform.logMoment(order) - order * level - Math.log(Math.abs(order));
  const [right, left] = [saddleOf(height, 1), saddleOf(height, -1)];
  const saddle = height(right) < height(left) ? right : left;
  const beyond = Math.sign(saddle) * alongContour(transform, level, saddle, (z) => z);
  const probability = Math.max(0, Math.min(beyond, 1));
  return sign * saddle > 0 ? probability : 1 - probability;
}

/** E[(1 - exp(X - level))⁺], or undefined if the transform does not allow the contour. */
export function invertPut(transform: Transform, level: number): number | undefined {
  const height = (order: number): number =>
    transform.logMoment(order) - order * level - Math.log(order * (order - 1));
  const saddle = saddleOf(height, -1);
  if (saddle > -NARROWEST_STRIP) return undefined;
  const put = alongContour(transform, level, saddle, (z) => z.times(z.scaled(1, -1)));
  return Number.isNaN(put) ? undefined : Math.max(0, Math.min(put, 1));
}
