// The exact step of dX = κ(θ - X) dt + σ dW. With g(κ) = (1 - exp(-κh))/κ:
//   X' = θ + exp(-κh) (X - θ) + σ √g(2κ) Z.
// Source: Glasserman, "Monte Carlo methods in financial engineering", 3.3.

import { multiplyAdd } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { SLOTS } from '../noise/noise.js';
import type { Step } from '../paths/dynamics.js';
import type { SchemeDefinition } from './scheme.js';
import { decayIntegral } from './square-root.js';

export interface MeanReverting {
  x0: number;
  kappa: number;
  theta: number;
  sigma: number;
}

function reverted({ kappa, theta }: MeanReverting, x: Value, duration: number): Value {
  return multiplyAdd(x, Math.exp(-kappa * duration), -theta * Math.expm1(-kappa * duration));
}

/** Exact in law. It spends one normal, so strata and Sobol points cover all of its noise. */
function transition(parameters: MeanReverting, x: Value, { duration, normal }: Step): Value {
  const deviation = parameters.sigma * Math.sqrt(decayIntegral(2 * parameters.kappa, duration));
  return multiplyAdd(normal(0), deviation, reverted(parameters, x, duration));
}

/**
 * Exact on the Brownian path too. The shock σ ∫ exp(-κ(h - t)) dW has covariance σ g(κ) with the
 * increment, and what the increment leaves of it is a second normal.
 */
function solution(parameters: MeanReverting, x: Value, step: Step): Value {
  const { kappa, sigma } = parameters;
  const { index, duration, noise } = step;
  const shared = decayIntegral(kappa, duration) / Math.sqrt(duration);
  const own = Math.sqrt(Math.max(0, decayIntegral(2 * kappa, duration) - shared * shared));
  const along = multiplyAdd(step.normal(0), sigma * shared, reverted(parameters, x, duration));
  return multiplyAdd(noise.normal(index, SLOTS.scheme), sigma * own, along);
}

export const meanReverting: SchemeDefinition<MeanReverting> = {
  order: { strong: Infinity, weak: Infinity },
  dynamics: (parameters) => ({
    coordinates: 'linear',
    factors: 1,
    initial: [parameters.x0],
    exact: true,
    move: ([x], step) => ({
      state: [
        step.parts?.reduce<Value>((from, part) => solution(parameters, from, part), x) ??
          transition(parameters, x, step),
      ],
      variance: () => parameters.sigma ** 2 * step.duration,
    }),
  }),
};
