// The cumulant function of X = log(S / F) under Heston, with time rescaled so that maturity is 1:
//   log E[exp(zX)] = v0 p E / (2(1 + y)) + κθ r (1 - E log(1 + y) / y),
//   p = z(z - 1), β = κ - ρξz, D = √(β² - ξ²p), E = (1 - exp(-D)) / D, r = p / (β + D), y = ξ²rE / 2.
// This is the form whose logarithm never crosses its cut (Albrecher, Mayer, Schoutens and Tistaert,
// "The little Heston trap", 2007), arranged so that nothing cancels as ξ or κ goes to zero.

import { Complex } from '../base/math/complex.js';
import { explosionTime, type HestonParameters } from '../models/schemes/square-root.js';

/** Over unit time. `inflow` is κθ, and `kappa` may be negative under the share measure. */
export type Dynamics = Omit<HestonParameters, 'theta'> & { inflow: number };

export function overUnitTime(parameters: HestonParameters, time: number): Dynamics {
  const { v0, kappa, theta, xi, rho } = parameters;
  return {
    v0: v0 * time,
    kappa: kappa * time,
    inflow: kappa * theta * time ** 2,
    xi: xi * time,
    rho,
  };
}

const SERIES_RADIUS = 0.1;
/** The ratios of successive terms in 1 - (1 - exp(-x)) / x, and in 1 - log(1 + x) / x. */
const EXP_RATIOS = Array.from({ length: 10 }, (_, i) => 1 / (i + 2));
const LOG_RATIOS = Array.from({ length: 16 }, (_, i) => (i + 1) / (i + 2));

/** r₀x - r₀r₁x² + …, to rounding within SERIES_RADIUS. */
function alternatingSeries(x: Complex, ratios: readonly number[]): Complex {
  let [re, im] = [0, 0];
  for (let i = ratios.length - 1; i >= 0; i--) {
    const rest = 1 - re;
    re = ratios[i] * (x.re * rest + x.im * im);
    im = ratios[i] * (x.im * rest - x.re * im);
  }
  return new Complex(re, im);
}

/**
 * What the cumulant gains for each unit of `v0`, and of `inflow`: it is linear in both.
 * Fits spend their time here, so the complex products are written out, which allocates nothing.
 */
export function loadings({ kappa, xi, rho }: Dynamics, z: Complex): [Complex, Complex] {
  const pRe = z.re * (z.re - 1) - z.im * z.im;
  const pIm = z.im * (2 * z.re - 1);
  const betaRe = kappa - rho * xi * z.re;
  const betaIm = -rho * xi * z.im;
  // D² is expanded in z, because the squares cancel exactly at ρ = ±1.
  const quadratic = -xi * xi * (1 - rho) * (1 + rho);
  const slope = quadratic * z.re + xi * (xi - 2 * kappa * rho);
  const d = new Complex(
    z.re * slope - quadratic * z.im * z.im + kappa * kappa,
    z.im * (slope + quadratic * z.re),
  ).sqrt();

  // (β + D)(β - D) = ξ²p gives whichever of the two would cancel.
  const aligned = betaRe * d.re + betaIm * d.im > 0;
  const safeRe = aligned ? betaRe + d.re : (betaRe - d.re) / (xi * xi);
  const safeIm = aligned ? betaIm + d.im : (betaIm - d.im) / (xi * xi);
  const safeNorm = safeRe * safeRe + safeIm * safeIm;
  const otherRe = (pRe * safeRe + pIm * safeIm) / safeNorm;
  const otherIm = (pIm * safeRe - pRe * safeIm) / safeNorm;
  const rRe = aligned ? otherRe : safeRe;
  const rIm = aligned ? otherIm : safeIm;
  const sumRe = aligned ? safeRe : otherRe;
  const sumIm = aligned ? safeIm : otherIm;

  const radius = Math.exp(-d.re);
  const decayRe = radius * Math.cos(d.im);
  const decayIm = -radius * Math.sin(d.im);
  const dNorm = d.re * d.re + d.im * d.im;
  const short = dNorm < SERIES_RADIUS ** 2 ? alternatingSeries(d, EXP_RATIOS) : undefined;
  const eRe = short ? 1 - short.re : ((1 - decayRe) * d.re - decayIm * d.im) / dNorm;
  const eIm = short ? -short.im : (-decayIm * d.re - (1 - decayRe) * d.im) / dNorm;

  const yRe = ((xi * xi) / 2) * (rRe * eRe - rIm * eIm);
  const yIm = ((xi * xi) / 2) * (rRe * eIm + rIm * eRe);
  // w = 1 + y, in a form that keeps its digits near zero, where a moment explodes.
  const wRe = decayRe + (sumRe * eRe - sumIm * eIm) / 2;
  const wIm = decayIm + (sumRe * eIm + sumIm * eRe) / 2;
  const wNorm = wRe * wRe + wIm * wIm;
  const y = new Complex(yRe, yIm);
  const oneMinusLogRatio =
    yRe * yRe + yIm * yIm < SERIES_RADIUS ** 2
      ? alternatingSeries(y, LOG_RATIOS)
      : new Complex(Math.log(wNorm) / 2, Math.atan2(wIm, wRe)).over(y).scaled(-1, 1);

  const peRe = pRe * eRe - pIm * eIm;
  const peIm = pRe * eIm + pIm * eRe;
  const restRe =
    (short ? short.re : 1 - eRe) + eRe * oneMinusLogRatio.re - eIm * oneMinusLogRatio.im;
  const restIm = -eIm + eRe * oneMinusLogRatio.im + eIm * oneMinusLogRatio.re;
  return [
    new Complex((peRe * wRe + peIm * wIm) / (2 * wNorm), (peIm * wRe - peRe * wIm) / (2 * wNorm)),
    new Complex(rRe * restRe - rIm * restIm, rRe * restIm + rIm * restRe),
  ];
}

export function cumulant(dynamics: Dynamics, z: Complex): Complex {
  const { v0, inflow } = dynamics;
  const [start, flow] = loadings(dynamics, z);
  return new Complex(v0 * start.re + inflow * flow.re, v0 * start.im + inflow * flow.im);
}

/** The cumulant on the real axis: Infinity where the moment has exploded. */
export function logMoment(dynamics: Dynamics, order: number): number {
  if (order === 0 || order === 1) return 0;
  return explosionTime(dynamics, order) <= 1 ? Infinity : cumulant(dynamics, new Complex(order)).re;
}
