// The square-root process dv = κ(θ - v) dt + ξ √v dW of Cox, Ingersoll and Ross (1985). Given v,
// after a time h, with d = exp(-κh) and g = (1 - d)/κ:
//   mean = d v + κθ g,   variance = ξ² (d g v + κθ g²/2).

export interface SquareRoot {
  kappa: number;
  theta: number;
  xi: number;
}

export interface HestonParameters extends SquareRoot {
  v0: number;
  rho: number;
}

/** ∫ exp(-κt) dt from 0 to `time`, which is `time` itself at κ = 0. */
export function decayIntegral(kappa: number, time: number): number {
  return kappa * time === 0 ? time : -Math.expm1(-kappa * time) / kappa;
}

/** The slope and the level in v of the mean, those of the variance over ξ², then ξ and 1/ξ. */
export function squareRootMoments({ kappa, theta, xi }: SquareRoot, duration: number): number[] {
  const decay = Math.exp(-kappa * duration);
  const integral = decayIntegral(kappa, duration);
  const inflow = kappa * theta * integral;
  return [decay, inflow, decay * integral, (inflow * integral) / 2, xi, 1 / Math.max(xi, 1e-150)];
}

/** E ∫ v dt from today. */
export function expectedTotalVariance(
  { v0, kappa, theta }: HestonParameters,
  time: number,
): number {
  return theta * time + (v0 - theta) * decayIntegral(kappa, time);
}
