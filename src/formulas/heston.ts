// The law of X = log(S / F) under Heston, from its cumulant function.

import { Complex } from '../base/math/complex.js';
import { decayIntegral, type HestonParameters } from '../models/schemes/square-root.js';
import { invertPut, invertTail, type Transform } from './fourier.js';
import { cumulant, type Dynamics, logMoment, overUnitTime } from './heston-cumulant.js';
import { canLean, type Jumps, jumpCumulant, mirroredJumps } from './jumps.js';
import { lognormalTail, normalCumulant, opposite, type Tail, type Terms } from './terminal.js';

/** X, plus the logarithm of an independent lognormal factor with mean 1. */
function transform(dynamics: Dynamics, variance: number): Transform {
  const { v0, inflow, xi, rho } = dynamics;
  const mass = v0 + inflow;
  return {
    cumulant: (z) => cumulant(dynamics, z).plus(normalCumulant(variance, z)),
    logMoment: (order) => logMoment(dynamics, order) + (variance * order * (order - 1)) / 2,
    descent: (level) => Math.atan2(level * xi + rho * mass, mass * Math.sqrt(1 - rho * rho)),
  };
}

function withJumps(diffusion: Transform, jumps: Jumps): Transform {
  return {
    cumulant: (z) => diffusion.cumulant(z).plus(jumpCumulant(jumps, z)),
    logMoment: (order) => diffusion.logMoment(order) + jumpCumulant(jumps, new Complex(order)).re,
    descent: (level) => diffusion.descent(level + jumps.compensator),
    canLean: (order, lean) => canLean(jumps, order, lean),
  };
}

/** Under the share measure -X is a Heston log price again. */
function mirrored({ v0, kappa, inflow, xi, rho }: Dynamics): Dynamics {
  return { v0, kappa: kappa - rho * xi, inflow, xi, rho: -rho };
}

/**
 * At ρ = ±1 the law can pile up on the level itself, and the integrand then decays too slowly to
 * outrun rounding. This variance ends it in time, and moves a smooth law only by its square.
 */
function blur(level: number): number {
  return (1e-8 * level) ** 2;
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

  return (level, sign, measure) => {
    const blurred = addedVariance + blur(level);
    return measure === 'pricing'
      ? invertTail(transform(dynamics, blurred), level, sign)
      : invertTail(transform(mirrored(dynamics), blurred), -level, opposite(sign));
  };
}

/**
 * The expected payout of a call or put from one integral, where two tails would take two for each
 * likely number of jumps. Undefined if the law is degenerate, or its jumps are too much alike.
 */
export function hestonVanilla(
  parameters: HestonParameters,
  jumps: Jumps | undefined,
  time: number,
  { sign, forward, strike }: Terms,
): number | undefined {
  const dynamics = overUnitTime(parameters, time);
  const level = Math.log(strike / forward);
  if (!Number.isFinite(level) || varianceIfNormal(dynamics) !== undefined) return undefined;

  // A call is a put on the strike, with the share as money. So only puts out of the money are needed.
  const above = level > 0;
  const diffusion = transform(above ? mirrored(dynamics) : dynamics, blur(level));
  const law = jumps ? withJumps(diffusion, above ? mirroredJumps(jumps) : jumps) : diffusion;
  const put = invertPut(law, -Math.abs(level));
  if (put === undefined) return undefined;
  return Math.min(forward, strike) * put + Math.max(sign * (forward - strike), 0);
}
