// Heston's model in steps of any length. The variance is exact, v' = 2c Gamma(d/2 + N) with N
// Poisson; then I = ∫v dt is drawn given v, v' and N; then, for the log of the spot over its forward,
//   x' = x - I/2 + (ρ/ξ)(v' - v - κθh + κI) + √((1 - ρ²) I) Zs.
// Broadie and Kaya (2006) draw I by inverting its characteristic function, Choi and Kwok (2023) from
// a series. Neither has a weak error that the step decides. Both follow the Brownian path with strong
// order ½, while the variance keeps away from zero.

import { add, multiply, multiplyAdd, sqrt, subtract } from '../../program/arithmetic.js';
import { Samplers } from '../noise/samplers.js';
import { hasKnownVariance, inLogSpot, withKnownVariance } from './heston-known-variance.js';
import type { SchemeDefinition } from './scheme.js';
import type { HestonParameters } from './square-root.js';
import { NEGLIGIBLE_SCALE, poissonMixture, transitionLaw } from './square-root-exact.js';
import { byInversion, bySeries, type IntegralSampler } from './variance-integral.js';

function withIntegral(sample: IntegralSampler): SchemeDefinition<HestonParameters> {
  return {
    order: { strong: 0.5, weak: Number.POSITIVE_INFINITY },
    dynamics(parameters) {
      if (hasKnownVariance(parameters)) return withKnownVariance(parameters);
      const { v0, kappa, theta, xi, rho } = parameters;
      return {
        ...inLogSpot(v0),
        exact: true,
        martingale: true,
        skew: rho * xi,
        move([x, v], { duration, index, noise, normal }) {
          const transition = transitionLaw(parameters, duration);
          if (transition.scale < NEGLIGIBLE_SCALE) return { state: [x, v], variance: () => 0 };
          const samplers = new Samplers(noise, index);
          const mixture = poissonMixture(transition, v, normal(0), samplers);
          const gamma = samplers.monotoneGamma(mixture.shape, mixture.normal);
          const next = multiply(gamma, 2 * transition.scale);

          const law = {
            root: (kappa * duration) / 2,
            ends: multiply(add(v, next), 2 / (xi * xi * duration)),
            shape: add(mixture.shape, mixture.count),
            unit: (xi * duration) ** 2 / 2,
          };
          const integral = sample(law, samplers);
          const rise = subtract(next, add(v, kappa * theta * duration));
          const shared = multiplyAdd(integral, kappa, rise);
          const centre = multiplyAdd(shared, rho / xi, multiplyAdd(integral, -0.5, x));
          const own = multiply(integral, 1 - rho * rho);
          return {
            state: [multiplyAdd(sqrt(own), normal(1), centre), next],
            variance: () => integral,
            ownVariance: () => own,
          };
        },
      };
    },
  };
}

export const broadieKaya = withIntegral(byInversion);
export const choiKwok = withIntegral(bySeries);
