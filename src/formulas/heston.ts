// The law of X = log(S / F) under Heston, with time rescaled so that maturity is 1:
//   log E[exp(zX)] = v0 p E / (2(1 + y)) + κθ r (1 - E log(1 + y) / y),
//   p = z(z - 1), β = κ - ρξz, D = √(β² - ξ²p), E = (1 - exp(-D)) / D, r = p / (β + D), y = ξ²rE / 2.
// This is the form whose logarithm never crosses its cut (Albrecher, Mayer, Schoutens and Tistaert,
// "The little Heston trap", 2007), arranged so that nothing cancels as ξ or κ goes to zero.

import { Complex } from '../base/math/complex.js';
import {
  decayIntegral,
  explosionTime,
  type HestonParameters,
} from '../models/schemes/square-root.js';
import { invertTail, type Transform } from './fourier.js';
import { lognormalTail, opposite, type Tail } from './terminal.js';

/** Over unit time. `inflow` is κθ, and `kappa` may be negative under the share measure. */
type Dynamics = Omit<HestonParameters, 'theta'> & { inflow: number };

function overUnitTime({ v0, kappa, theta, xi, rho }: HestonParameters, time: number): Dynamics {
  return {
    v0: v0 * time,
    kappa: kappa * time,
    inflow: kappa * theta * time ** 2,
    xi: xi * time,
    rho,
  };
}

const SERIES_RADIUS = 0.1;

/** x/d(2) - x²/d(2)d(3) + …, to rounding within SERIES_RADIUS. */
function alternatingSeries(x: Complex, divisor: (index: number) => number): Complex {
  let sum = new Complex(0);
  for (let index = 17; index >= 2; index--)
    sum = x.times(sum.scaled(-1, 1)).scaled(1 / divisor(index));
  return sum;
}

function cumulant({ v0, kappa, inflow, xi, rho }: Dynamics, z: Complex): Complex {
  const p = z.times(z.scaled(1, -1));
  const beta = z.scaled(-rho * xi, kappa);
  // Expanded in z, because the squares cancel exactly at ρ = ±1.
  const slope = z.scaled(-xi * xi * (1 - rho) * (1 + rho), xi * (xi - 2 * kappa * rho));
  const d = z
    .times(slope)
    .scaled(1, kappa * kappa)
    .sqrt();

  // (β + D)(β - D) = ξ²p gives whichever of the two would cancel.
  const aligned = beta.re * d.re + beta.im * d.im > 0;
  const r = aligned ? p.over(beta.plus(d)) : beta.minus(d).scaled(1 / (xi * xi));
  const betaPlusD = aligned ? beta.plus(d) : p.over(r);

  const decay = d.scaled(-1).exp();
  const short = d.abs() < SERIES_RADIUS;
  const direct = decay.scaled(-1, 1).over(d);
  const oneMinusE = short ? alternatingSeries(d, (index) => index) : direct.scaled(-1, 1);
  const e = short ? oneMinusE.scaled(-1, 1) : direct;

  const y = r.times(e).scaled((xi * xi) / 2);
  const onePlusY = decay.plus(betaPlusD.times(e).scaled(0.5));
  const oneMinusLogRatio =
    y.abs() < SERIES_RADIUS
      ? alternatingSeries(y, (index) => index / (index - 1))
      : onePlusY.log().over(y).scaled(-1, 1);

  const fromStart = p
    .times(e)
    .over(onePlusY)
    .scaled(v0 / 2);
  const fromInflow = r.times(oneMinusE.plus(e.times(oneMinusLogRatio))).scaled(inflow);
  return fromStart.plus(fromInflow);
}

function logMoment(dynamics: Dynamics, order: number): number {
  if (order === 1) return 0;
  return explosionTime(dynamics, order) <= 1 ? Infinity : cumulant(dynamics, new Complex(order)).re;
}

/** X, plus the logarithm of an independent lognormal factor with mean 1. */
function transform(dynamics: Dynamics, variance: number): Transform {
  const { v0, inflow, xi, rho } = dynamics;
  const mass = v0 + inflow;
  return {
    cumulant: (z) => cumulant(dynamics, z).plus(z.times(z.scaled(variance / 2, -variance / 2))),
    logMoment: (order) => logMoment(dynamics, order) + (variance * order * (order - 1)) / 2,
    descent: (level) => Math.atan2(level * xi + rho * mass, mass * Math.sqrt(1 - rho * rho)),
  };
}

/** The variance of X if X is normal to within rounding, as when ξ or the variance is zero. */
function varianceIfNormal({ v0, kappa, inflow, xi }: Dynamics): number | undefined {
  const inflowWeight = kappa < 1e-5 ? 1 / 2 - kappa / 6 : (kappa + Math.expm1(-kappa)) / kappa ** 2;
  const variance = v0 * decayIntegral(kappa, 1) + inflow * inflowWeight;
  return variance < 1e-32 || xi < 1e-17 * Math.sqrt(variance) ? variance : undefined;
}

/** log E[(S / F)²], or Infinity once it has exploded. */
export function hestonLogSecondMoment(parameters: HestonParameters, time: number): number {
  const dynamics = overUnitTime(parameters, time);
  return varianceIfNormal(dynamics) ?? logMoment(dynamics, 2);
}

/** `addedVariance` is that of an independent lognormal factor, such as a known number of jumps. */
export function hestonTail(
  parameters: HestonParameters,
  time: number,
  addedVariance: number,
): Tail {
  const dynamics = overUnitTime(parameters, time);
  const variance = varianceIfNormal(dynamics);
  if (variance !== undefined) return lognormalTail(variance + addedVariance);

  // Under the share measure -X is a Heston log price again.
  const { kappa, xi, rho } = dynamics;
  const mirrored = { ...dynamics, kappa: kappa - rho * xi, rho: -rho };
  return (level, sign, measure) => {
    // At ρ = ±1 the law can pile up on the level itself, and the integrand then decays too slowly
    // to outrun rounding. A blur ends it in time, and moves a smooth law only by its square.
    const blurred = addedVariance + (1e-8 * level) ** 2;
    return measure === 'pricing'
      ? invertTail(transform(dynamics, blurred), level, sign)
      : invertTail(transform(mirrored, blurred), -level, opposite(sign));
  };
}
