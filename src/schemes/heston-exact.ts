// Heston's model in steps of any length. The variance is exact, v' = 2c Gamma(d/2 + N) with N
// Poisson; then I = ∫v dt is drawn given v, v' and N; then, for the log of the spot over its forward,
//   x' = x - I/2 + (ρ/ξ)(v' - v - κθh + κI) + √((1 - ρ²) I) Zs.
// Broadie and Kaya (2006) draw I by inverting its characteristic function, Choi and Kwok (2023) from
// a series. Neither has a weak error that the step decides. Both follow the Brownian path with strong
// order ½, while the variance keeps away from zero.
import { poisson } from '../noise/poisson.js';
import { Samplers } from '../noise/samplers.js';
import { add, divide, multiply, multiplyAdd, sqrt, subtract } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { hasKnownVariance, withKnownVariance } from './heston-known-variance.js';
import type { SchemeDefinition } from './scheme.js';
import type { HestonParameters } from './square-root.js';
import { NEGLIGIBLE_SCALE, transitionLaw } from './square-root-steps.js';
import { byInversion, bySeries, type IntegralSampler } from './variance-integral.js';

/**
 * N with mean `arrivals`, and Gamma(shape + N). Their normals are the Brownian increment and one
 * more, turned so that the increment drives the sum of their effects, which is the move of v.
 */
function transition(shape: number, arrivals: Value, increment: Value, samplers: Samplers): Value[] {
  const share = divide(arrivals, multiplyAdd(arrivals, 2, shape + 1e-300));
  const [sine, cosine] = [sqrt(share), sqrt(subtract(1, share))];
  const other = samplers.normal();
  const count = poisson(arrivals, multiplyAdd(increment, sine, multiply(other, cosine)));
  const normal = subtract(multiply(increment, cosine), multiply(other, sine));
  return [count, samplers.gamma(add(count, shape), normal)];
}

function withIntegral(sample: IntegralSampler): SchemeDefinition<HestonParameters> {
  return {
    order: { strong: 0.5, weak: Number.POSITIVE_INFINITY },
    dynamics(parameters) {
      if (hasKnownVariance(parameters)) return withKnownVariance(parameters);
      const { v0, kappa, theta, xi, rho } = parameters;
      return {
        coordinates: 'log',
        factors: 2,
        initial: [0, v0],
        exact: true,
        martingale: true,
        conditional: true,
        skew: rho * xi,
        move([x, v], { duration, index, noise, normal }) {
          const { scale, degrees, noncentrality } = transitionLaw(parameters, duration);
          if (scale < NEGLIGIBLE_SCALE) return { state: [x, v], variance: () => 0 };
          const samplers = new Samplers(noise, index);
          const arrivals = multiply(v, noncentrality / 2);
          const [count, gamma] = transition(degrees / 2, arrivals, normal(0), samplers);
          const next = multiply(gamma, 2 * scale);

          const law = {
            root: (kappa * duration) / 2,
            ends: multiply(add(v, next), 2 / (xi * xi * duration)),
            shape: multiplyAdd(count, 2, degrees / 2),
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
