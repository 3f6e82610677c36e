// The trapezoid rule, whose error falls like exp(-2πd / step) for a function analytic within d of
// the real line. Source: Trefethen and Weideman, "The exponentially convergent trapezoidal rule"
// (2014). And Gauss-Legendre rules, for functions on an interval.
import { remembered } from '../base/remembered.js';

const COARSEST_STEP = 1 / 2;
const FINEST_STEP = 1 / 512;
/** Halving the step squares the error, so what is left after this change is rounding. */
const SETTLED = 1e-7;

/** The integral over [0, end] of a smooth even function that has died away by `end`. */
export function integrateEven(integrand: (x: number) => number, end: number): number {
  let sum = integrand(0) / 2;
  for (let x = COARSEST_STEP; x < end; x += COARSEST_STEP) sum += integrand(x);
  for (let step = COARSEST_STEP / 2; ; step /= 2) {
    let midpoints = 0;
    for (let x = step; x < end; x += 2 * step) midpoints += integrand(x);
    const change = Math.abs(midpoints - sum);
    sum += midpoints;
    if (change <= SETTLED * Math.abs(sum) || step === FINEST_STEP) return sum * step;
  }
}

export interface Rule {
  /** In (0, 1). */
  points: readonly number[];
  weights: readonly number[];
}

/** The points are the roots of Legendre's polynomial, by Newton's method on its recurrence. */
export const gaussLegendre = remembered((count: number): Rule => {
  const [points, weights]: number[][] = [[], []];
  for (let i = 0; i < count; i++) {
    let x = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 0;
    for (let round = 0; round < 6; round++) {
      let [before, value] = [1, x];
      for (let n = 2; n <= count; n++)
        [before, value] = [value, ((2 * n - 1) * x * value - (n - 1) * before) / n];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    points.push((1 - x) / 2);
    weights.push(1 / ((1 - x * x) * slope * slope));
  }
  return { points, weights };
});

const PANEL_POINTS = 8;
const MAX_HALVINGS = 30;

/** The integral over [0, end], halving each panel until that changes it by less than `tolerance`. */
export function integrate(
  integrand: (x: number) => number,
  end: number,
  tolerance: number,
): number {
  const { points, weights } = gaussLegendre(PANEL_POINTS);
  const panel = (from: number, to: number): number => {
    let sum = 0;
    for (let i = 0; i < PANEL_POINTS; i++)
      sum += weights[i] * integrand(from + (to - from) * points[i]);
    return sum * (to - from);
  };
  const refined = (from: number, to: number, whole: number, halvings: number): number => {
    const middle = (from + to) / 2;
    const [left, right] = [panel(from, middle), panel(middle, to)];
    // The first halving is never trusted, since a narrow feature can hide from so few points.
    const unsettled = halvings === 0 || Math.abs(left + right - whole) > tolerance;
    if (!unsettled || halvings === MAX_HALVINGS) return left + right;
    return refined(from, middle, left, halvings + 1) + refined(middle, to, right, halvings + 1);
  };
  return refined(0, end, 0, 0);
}
