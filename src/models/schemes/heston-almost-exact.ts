// The almost-exact scheme of Oosterlee and Grzelak (2019): the exact variance v', and Euler's rule
// I = vh in the log of the spot over its forward:
//   x' = x - I/2 + (ρ/ξ)(v' - v - κθh + κI) + √((1 - ρ²) I) Zs.
// Strong order ½, weak order 1.
import { add, multiply, multiplyAdd, sqrt, subtract } from '../../program/arithmetic.js';
import {
  hasKnownVariance,
  inLogSpot,
  quadratureLoading,
  withKnownVariance,
} from './heston-known-variance.js';
import type { SchemeDefinition } from './scheme.js';
import { type HestonParameters, squareRootMoments } from './square-root.js';
import { exactStep } from './square-root-exact.js';

export const hestonAlmostExact: SchemeDefinition<HestonParameters> = {
  order: { strong: 0.5, weak: 1 },
  dynamics(parameters) {
    if (hasKnownVariance(parameters)) return withKnownVariance(parameters);
    const { v0, kappa, theta, xi, rho } = parameters;
    return {
      ...inLogSpot(v0),
      move([x, v], step) {
        const { duration } = step;
        const next = exactStep(parameters, v, step);
        // With m the mean of v', v' - v - κθh + κI is v' - m and the rule's error in the mean.
        const [decay, inflow] = squareRootMoments(parameters, duration);
        const surprise = subtract(next, multiplyAdd(v, decay, inflow));
        const residual = quadratureLoading(parameters) * (decay - 1 + kappa * duration);
        const drift = multiplyAdd(v, residual - duration / 2, add(x, -residual * theta));
        const own = multiply(v, (1 - rho * rho) * duration);
        return {
          state: [
            multiplyAdd(sqrt(own), step.normal(1), multiplyAdd(surprise, rho / xi, drift)),
            next,
          ],
          variance: () => multiply(v, duration),
          ownVariance: () => own,
        };
      },
    };
  },
};
