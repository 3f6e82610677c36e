// Steps for dX = κ(θ - X) dt + σ dW. The noise is additive, so each has the form
//   X' = θ + d (X - θ) + s Z,
// and Milstein's correction is zero. With g(κ) = (1 - exp(-κh))/κ:
//   exact:           d = exp(-κh),     s = σ √g(2κ).       Gillespie (1996).
//   Euler:           d = 1 - κh,       s = σ √h.           Strong and weak order 1.
//   implicit Euler:  d = 1/(1 + κh),   s = σ √h d.         The same, and stable at any step.
import { SLOTS } from '../noise/noise.js';
import type { Dynamics, Step } from '../paths/dynamics.js';
import { multiplyAdd } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { SchemeDefinition } from './scheme.js';
import { decayIntegral } from './square-root.js';

export interface MeanReverting {
  x0: number;
  kappa: number;
  theta: number;
  sigma: number;
}

type Advance = (parameters: MeanReverting, x: Value, step: Step) => Value;

/** `pull` is 1 - d, which keeps its digits when κh is small. */
function pulled({ theta }: MeanReverting, x: Value, pull: number): Value {
  return multiplyAdd(x, 1 - pull, theta * pull);
}

const eulerStep: Advance = (parameters, x, { duration, normal }) => {
  const { kappa, sigma } = parameters;
  const centre = pulled(parameters, x, kappa * duration);
  return multiplyAdd(normal(0), sigma * Math.sqrt(duration), centre);
};

const implicitStep: Advance = (parameters, x, { duration, normal }) => {
  const { kappa, sigma } = parameters;
  const damping = 1 / (1 + kappa * duration);
  const centre = pulled(parameters, x, kappa * duration * damping);
  return multiplyAdd(normal(0), sigma * Math.sqrt(duration) * damping, centre);
};

/** Exact in law. It spends one normal, so strata and Sobol points cover all of its noise. */
const transition: Advance = (parameters, x, { duration, normal }) => {
  const { kappa, sigma } = parameters;
  const centre = pulled(parameters, x, -Math.expm1(-kappa * duration));
  return multiplyAdd(normal(0), sigma * Math.sqrt(decayIntegral(2 * kappa, duration)), centre);
};

/**
 * Exact on the Brownian path too. The shock σ ∫ exp(-κ(h - t)) dW has covariance σ g(κ) with the
 * increment, and what the increment leaves of it is a second normal.
 */
const solution: Advance = (parameters, x, { index, duration, noise, normal }) => {
  const { kappa, sigma } = parameters;
  const shared = decayIntegral(kappa, duration) / Math.sqrt(duration);
  const own = Math.sqrt(Math.max(0, decayIntegral(2 * kappa, duration) - shared * shared));
  const centre = pulled(parameters, x, -Math.expm1(-kappa * duration));
  const along = multiplyAdd(normal(0), sigma * shared, centre);
  return multiplyAdd(noise.normal(index, SLOTS.scheme), sigma * own, along);
};

const exactStep: Advance = (parameters, x, step) =>
  step.parts?.reduce<Value>((from, part) => solution(parameters, from, part), x) ??
  transition(parameters, x, step);

function definition(advance: Advance, order: number): SchemeDefinition<MeanReverting> {
  const dynamics = (parameters: MeanReverting): Dynamics => ({
    coordinates: 'linear',
    factors: 1,
    initial: [parameters.x0],
    exact: order === Infinity,
    move: ([x], step) => ({
      state: [advance(parameters, x, step)],
      variance: () => parameters.sigma ** 2 * step.duration,
    }),
  });
  return { order: { strong: order, weak: order }, dynamics };
}

export const meanRevertingExact = definition(exactStep, Infinity);
export const meanRevertingEuler = definition(eulerStep, 1);
export const meanRevertingImplicit = definition(implicitStep, 1);
