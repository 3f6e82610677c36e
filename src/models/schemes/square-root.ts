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

/** When Heston's E[S^order] becomes infinite. Andersen and Piterbarg (2007), proposition 3.1. */
export function explosionTime(
  { kappa, xi, rho }: Pick<HestonParameters, 'kappa' | 'xi' | 'rho'>,
  order: number,
): number {
  const product = xi * xi * order * (order - 1);
  if (product <= 0) return Infinity;
  const beta = kappa - rho * xi * order;
  const square =
    kappa * kappa + xi * order * (xi - 2 * kappa * rho - xi * (1 - rho) * (1 + rho) * order);
  const d = Math.sqrt(Math.abs(square));
  if (square < 0) return (2 * Math.atan2(d, -beta)) / d;
  if (beta >= 0) return Infinity;
  return d === 0 ? -2 / beta : Math.log1p((2 * d * (d - beta)) / product) / d;
}
