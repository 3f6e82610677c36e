// Andersen's (2008) quadratic-exponential and truncated Gaussian schemes. The equations are with
// the kernels, in native/kernels/schemes/heston_{trapezoid,qe,tg}.h. Weak order 1. They follow the
// Brownian path, with strong order ½, only while the variance keeps away from zero.
import { add, multiply } from '../../program/arithmetic.js';
import { pair, type Value } from '../../program/graph.js';
import { inLogSpot, quadratureLoading, withKnownVariance } from './heston-known-variance.js';
import type { SchemeDefinition } from './scheme.js';
import {
  decayIntegral,
  type HestonParameters,
  type SquareRoot,
  squareRootMoments,
} from './square-root.js';
import { cutPolynomial } from './truncated-gaussian.js';

export type MomentMatching = 'hestonQe' | 'hestonTg';

/** `HestonTrapezoid` of the kernels. */
function trapezoid(parameters: HestonParameters, duration: number, martingale: boolean): number[] {
  const { kappa, theta, xi, rho } = parameters;
  const law = squareRootMoments(parameters, duration);
  const [decay, inflow] = law;
  const shared = (rho * rho * duration) / 4;
  const trapezoidError = decay - 1 + (kappa * duration * (1 + decay)) / 2;
  const residual = martingale ? 0 : quadratureLoading(parameters) * trapezoidError;
  const loading = rho * (1 + (kappa * duration) / 2) - shared * xi;
  // For ρξh near 1 or more, qe's spot would have an infinite mean, which no correction could mend.
  // With g = (1 - exp(-κh))/κ, the mean is finite for every v if Bξg < 1.2.
  return [
    ...law,
    martingale ? Math.min(loading, 1 / (xi * decayIntegral(kappa, duration))) : loading,
    ((1 - rho * rho) * duration) / 2,
    shared * (1 + decay) - residual,
    shared * inflow + residual * theta,
    Number(martingale),
  ];
}

/** The v below which ψ > 1.5. With g = (1 - exp(-κh))/κ, s² = ξ²g (m - κθg/2). */
function switchLevel(process: SquareRoot, duration: number): number {
  const [decay, inflow] = squareRootMoments(process, duration);
  const noise = process.xi ** 2 * decayIntegral(process.kappa, duration);
  if (noise <= 3 * inflow) return 0;
  return ((noise * (1 + Math.sqrt(1 - (3 * inflow) / noise))) / 3 - inflow) / decay;
}

/** The next log spot and variance, from the present ones and the normals of factors 0 and 1. */
export function matchedStep(
  kernel: MomentMatching,
  parameters: HestonParameters,
  duration: number,
  martingale: boolean,
  inputs: Value[],
): readonly Value[] {
  const data = trapezoid(parameters, duration, martingale);
  const own = kernel === 'hestonTg' ? cutPolynomial() : switchLevel(parameters, duration);
  return pair(kernel, inputs, { data: data.concat(own) });
}

function andersen(kernel: MomentMatching): SchemeDefinition<HestonParameters> {
  return {
    order: { strong: 0.5, weak: 1 },
    options: ['martingale'],
    dynamics(parameters, { martingale }) {
      const { v0, xi, rho } = parameters;
      if (xi < 1e-40) return withKnownVariance(parameters);
      return {
        ...inLogSpot(v0),
        martingale,
        skew: rho * xi,
        move([x, v], { duration, normal }) {
          const inputs = [x, v, normal(0), normal(1)];
          const state = matchedStep(kernel, parameters, duration, martingale, inputs);
          return {
            state,
            variance: () => multiply(add(v, state[1]), duration / 2),
            ownVariance: () => multiply(add(v, state[1]), ((1 - rho * rho) * duration) / 2),
          };
        },
      };
    },
  };
}

export const hestonQe = andersen('hestonQe');
export const hestonTg = andersen('hestonTg');
