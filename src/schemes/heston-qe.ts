// Andersen's (2008) quadratic-exponential scheme. The equations are with the kernel, in
// native/kernels/schemes/heston_qe.h. Weak order 1; it does not follow the Brownian path near v = 0.
import type { Dynamics } from '../paths/dynamics.js';
import { add, multiply, multiplyAdd } from '../program/arithmetic.js';
import { pair } from '../program/graph.js';
import type { SchemeDefinition } from './scheme.js';
import { expectedTotalVariance, type HestonParameters, squareRootMoments } from './square-root.js';

/**
 * Andersen's uncorrected drift divides the trapezoid rule's error by ξ, which has no limit as ξ
 * falls. Below this ξ that term, an error and nothing else, is left out.
 */
const SMALL_XI = 0.1;

/** `HestonQe` of the kernel. */
function stepData(parameters: HestonParameters, duration: number, martingale: boolean): number[] {
  const { kappa, theta, xi, rho } = parameters;
  const law = squareRootMoments(parameters, duration);
  const [decay, inflow] = law;
  const shared = (rho * rho * duration) / 4;
  const trapezoidError = decay - 1 + (kappa * duration * (1 + decay)) / 2;
  const residual = martingale || xi < SMALL_XI ? 0 : (rho / xi) * trapezoidError;
  return [
    ...law,
    rho * (1 + (kappa * duration) / 2) - shared * xi,
    ((1 - rho * rho) * duration) / 2,
    shared * (1 + decay) - residual,
    shared * inflow + residual * theta,
    Number(martingale),
  ];
}

/** With ξ = 0 the variance is known in advance, and the step is exact. */
export function withKnownVariance(parameters: HestonParameters): Dynamics {
  const { v0, kappa, theta, rho } = parameters;
  const total = (time: number): number => expectedTotalVariance(parameters, time);
  return {
    coordinates: 'log',
    factors: 2,
    initial: [0, v0],
    exact: true,
    martingale: true,
    conditional: true,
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

export const hestonQe: SchemeDefinition<HestonParameters> = {
  order: { strong: 0, weak: 1 },
  options: ['martingale'],
  dynamics(parameters, { martingale }) {
    const { v0, xi, rho } = parameters;
    if (xi === 0) return withKnownVariance(parameters);
    return {
      coordinates: 'log',
      factors: 2,
      initial: [0, v0],
      // With ρ > 0 the correction may not exist on some paths.
      martingale: martingale && rho <= 0,
      conditional: true,
      move([x, v], { duration, normal }) {
        const data = stepData(parameters, duration, martingale);
        const state = pair('hestonQe', [x, v, normal(0), normal(1)], { data });
        return {
          state,
          variance: () => multiply(add(v, state[1]), duration / 2),
          ownVariance: () => multiply(add(v, state[1]), ((1 - rho * rho) * duration) / 2),
        };
      },
    };
  },
};
