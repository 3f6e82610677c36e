// An estimator of a derivative is one more quantity on the noise of the price.
import type { Quantity } from '../../estimators/target.js';
import type { Noise } from '../../models/noise/noise.js';
import type { Scenario, Scenarios } from './scenario.js';
import { type Fit, fitOf, type Rule, type Stencil, stencilOf, widened } from './stencil.js';

export interface Traced {
  /** Those that it traces. */
  scenarios: readonly Scenario[];
  trace(noise: Noise): Quantity;
}

/** Of a difference whose step is wide enough to leave a bias. */
export interface Width {
  /** The bias goes as the step to this power, and the noise as its inverse to that one. */
  accuracy: number;
  roughness: number;
  /** The same difference with `WIDER_BIAS` times the bias. */
  wider: Traced;
  /** With that share of the step, unless it may be no shorter. */
  narrowed(share: number): Estimator | undefined;
}

export interface Estimator extends Traced {
  width: Width | undefined;
  /** The same moves, among other scenarios. */
  among(at: Scenarios): Traced | undefined;
}

export interface Differencing {
  order: number;
  /** In order of preference. */
  rules: readonly Rule[];
  step: number;
  /** How many derivatives the payoff lacks. With none, the step is too short to leave a bias. */
  missing: number;
  /** Below which the step must not be narrowed. */
  shortest?: number;
  /** What is traced for a stencil among these scenarios. */
  over(stencil: Stencil, at: Scenarios): Traced | undefined;
}

/** Undefined if the field has no room to move. */
export function differenced(at: Scenarios, how: Differencing): Estimator | undefined {
  const { order, rules, step, missing, shortest = 0, over } = how;
  const fit = fitOf(at, rules, step, missing > 0);
  if (!fit) return undefined;
  const traced = (among: Scenarios, each: Fit): Traced | undefined => {
    const stencil = stencilOf(among, each, order);
    return stencil && over(stencil, among);
  };
  const narrowed = (share: number): Estimator | undefined => {
    const shorter = Math.max(share * Math.abs(fit.step), shortest);
    return shorter < Math.abs(fit.step) ? differenced(at, { ...how, step: shorter }) : undefined;
  };
  const own = traced(at, fit);
  const wider = missing > 0 ? traced(at, widened(fit)) : undefined;
  const roughness = Math.max(0.5, missing - 0.5);
  const width = wider && { accuracy: fit.rule.accuracy, roughness, wider, narrowed };
  return own && { ...own, width, among: (others) => traced(others, fit) };
}
