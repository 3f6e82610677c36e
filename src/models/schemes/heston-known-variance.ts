// Heston's model as ξ falls to 0. The variance is known in advance, and the spot is lognormal. The
// schemes that divide by ξ take this limit.

import { multiplyAdd } from '../../program/arithmetic.js';
import type { Dynamics } from '../paths/dynamics.js';
import { expectedTotalVariance, type HestonParameters } from './square-root.js';

/** Whether the variance's noise moves a price by about 1e-6 of itself, or less. */
export function hasKnownVariance({ v0, theta, xi }: HestonParameters): boolean {
  return xi <= Math.max(1e-6 * Math.sqrt(Math.max(v0, theta)), 1e-40);
}

/**
 * The published drifts of several schemes multiply the error of their rule for ∫v dt by ρ/ξ, which
 * has no limit as ξ falls. This is ρ/ξ from ξ = 0.1 up, and below that falls linearly to 0.
 */
export function quadratureLoading({ xi, rho }: HestonParameters): number {
  return (rho * xi) / Math.max(xi, 0.1) ** 2;
}

/** What every scheme in the log of the spot has in common. */
export function inLogSpot(v0: number): Omit<Dynamics, 'move'> {
  return { coordinates: 'log', factors: 2, initial: [0, v0], conditional: true };
}

export function withKnownVariance(parameters: HestonParameters): Dynamics {
  const { v0, kappa, theta, rho } = parameters;
  const total = (time: number): number => expectedTotalVariance(parameters, time);
  return {
    ...inLogSpot(v0),
    exact: true,
    martingale: true,
    logDrift: (time) => -total(time) / 2,
    move([x], { start, end, normal }) {
      const variance = Math.max(0, total(end) - total(start));
      const own = (1 - rho * rho) * variance;
      const next = multiplyAdd(
        normal(1),
        Math.sqrt(own),
        multiplyAdd(normal(0), rho * Math.sqrt(variance), x),
      );
      return {
        state: [next, theta + (v0 - theta) * Math.exp(-kappa * end)],
        variance: () => variance,
        ownVariance: () => own,
      };
    },
  };
}
