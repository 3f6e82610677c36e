// The trapezoid rule, whose error falls like exp(-2πd / step) for a function analytic within d of
// the real line. Source: Trefethen and Weideman, "The exponentially convergent trapezoidal rule"
// (2014).

const COARSEST_STEP = 1 / 2;
const FINEST_STEP = 1 / 512;
/** Halving the step squares the error, so what is left after this change is rounding. */
const SETTLED = 1e-11;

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
