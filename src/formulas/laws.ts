// The parts that the laws of Heston, Merton and Bates are made of, each with the slopes of its
// cumulant function by its own parameters. Independent parts add their cumulants.

import { Complex } from '../base/math/complex.js';
import type { JumpParameters } from '../models/schemes/jumps.js';
import type { HestonParameters } from '../models/schemes/square-root.js';
import { cumulant, loadings, logMoment, overUnitTime } from './heston-cumulant.js';
import { jumpCumulant, jumpsUpTo } from './jumps.js';
import type { Law } from './smile.js';
import { normalCumulant } from './terminal.js';

/** The step of a one-sided difference, which then keeps about seven digits. */
const NUDGE = 1e-7;
/** Without any ξ, and with no κ either, the cumulant function is 0 / 0. */
const MIN_XI = 1e-8;

function write(into: Float64Array, place: number, re: number, im: number): void {
  into[2 * place] = re;
  into[2 * place + 1] = im;
}

/** Its parameter is the volatility. */
export function normalLaw(variance: number, time: number): Law {
  const slope = 2 * Math.sqrt(variance * time);
  return {
    parameters: 1,
    logMoment: (order) => (variance * order * (order - 1)) / 2,
    cumulant(z, into) {
      const { re, im } = normalCumulant(1, z);
      write(into, 0, variance * re, variance * im);
      write(into, 1, slope * re, slope * im);
      return variance * re;
    },
  };
}

/**
 * Its parameters are v0, κ, θ, ξ and ρ. K is linear in v0 and κθ, and otherwise feels ρ only in
 * β = κ - ρξz. So two differences give all five slopes.
 */
export function hestonLaw(parameters: HestonParameters, time: number): Law {
  const { kappa, theta } = parameters;
  const dynamics = overUnitTime({ ...parameters, xi: Math.max(parameters.xi, MIN_XI) }, time);
  const { v0, inflow, xi } = dynamics;
  const [kappaStep, xiStep] = [NUDGE * (1 + dynamics.kappa), NUDGE * xi];
  const faster = { ...dynamics, kappa: dynamics.kappa + kappaStep };
  const wilder = { ...dynamics, xi: xi + xiStep };
  return {
    parameters: 5,
    logMoment: (order) => logMoment(dynamics, order),
    cumulant(z, into) {
      const [start, flow] = loadings(dynamics, z);
      const re = v0 * start.re + inflow * flow.re;
      const im = v0 * start.im + inflow * flow.im;
      const byKappa = cumulant(faster, z);
      const byXi = cumulant(wilder, z);
      const betaRe = (byKappa.re - re) / kappaStep;
      const betaIm = (byKappa.im - im) / kappaStep;
      const flowRe = time * time * flow.re;
      const flowIm = time * time * flow.im;
      write(into, 0, re, im);
      write(into, 1, time * start.re, time * start.im);
      write(into, 2, time * betaRe + theta * flowRe, time * betaIm + theta * flowIm);
      write(into, 3, kappa * flowRe, kappa * flowIm);
      write(into, 4, (time * (byXi.re - re)) / xiStep, (time * (byXi.im - im)) / xiStep);
      write(into, 5, xi * (z.im * betaIm - z.re * betaRe), -xi * (z.re * betaIm + z.im * betaRe));
      return re;
    },
  };
}

/** Adds the parameters of the jumps: their intensity, mean and volatility. */
export function withJumpLaw(diffusion: Law, parameters: JumpParameters, time: number): Law {
  const { intensity, volatility } = parameters;
  // Those of a unit intensity, since K is linear in it.
  const jumps = jumpsUpTo({ ...parameters, intensity: 1 }, time);
  const added = (order: number): number =>
    intensity === 0 ? 0 : intensity * jumpCumulant(jumps, new Complex(order)).re;
  const first = diffusion.parameters + 1;
  let ceiling = { order: NaN, added: 0 };
  return {
    parameters: diffusion.parameters + 3,
    logMoment: (order) => diffusion.logMoment(order) + added(order),
    cumulant(z, into) {
      const bound = diffusion.cumulant(z, into);
      const { re, im } = jumpCumulant(jumps, z);
      // E exp(zJ) and E exp(J) for one jump J, each times the number of jumps expected.
      const atRe = intensity * (re + time + jumps.compensator * z.re);
      const atIm = intensity * (im + jumps.compensator * z.im);
      const atOne = intensity * (time + jumps.compensator);
      const zAtRe = z.re * atRe - z.im * atIm;
      const zAtIm = z.re * atIm + z.im * atRe;
      write(into, 0, into[0] + intensity * re, into[1] + intensity * im);
      write(into, first, re, im);
      write(into, first + 1, zAtRe - atOne * z.re, zAtIm - atOne * z.im);
      write(
        into,
        first + 2,
        volatility * (z.re * (zAtRe - atOne) - z.im * zAtIm),
        volatility * (z.re * zAtIm + z.im * (zAtRe - atOne)),
      );
      // The jumps' part ripples up the line, and never exceeds its value on the real axis.
      if (ceiling.order !== z.re) ceiling = { order: z.re, added: added(z.re) };
      return bound + ceiling.added;
    },
  };
}
