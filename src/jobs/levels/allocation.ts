// What the levels' samples say so far, and how many more each needs. Half of the squared error ε²
// goes to the variance, which costs least with Nₗ = (2/ε²) √(Vₗ/Cₗ) Σ √(VₖCₖ) samples on level l.
// Giles, "Multilevel Monte Carlo path simulation" (2008).

import { fitRate } from '../../base/math/rates.js';
import type { Progress } from '../../engines/run.js';
import { biasOf, type Difference, expectedOrder, remainder } from '../../estimators/levels/bias.js';
import type { Plan } from '../pricing/plan.js';
import { canJump, type LevelSampler } from './level.js';

export const MAX_GROWTH = 16;
const AMPLE_PATHS = 2048;
/** Where a payoff that has hardly paid is believed to be as small as it seems. */
const PATIENT_STEPS = 2 ** 22;

export const total = (terms: readonly number[]): number =>
  terms.reduce((sum, term) => sum + term, 0);

function differenceOf({ term, paths }: LevelSampler): Difference {
  const stdError = Math.sqrt(term.variance() / paths);
  return { value: term.mean(), stdError, halfWidth: stdError };
}

export function sumOf(levels: readonly LevelSampler[]): Omit<Progress, 'fraction'> {
  const terms = levels.map(differenceOf);
  return {
    paths: total(levels.map(({ paths }) => paths)),
    value: total(terms.map(({ value }) => value)),
    stdError: Math.hypot(...terms.map(({ stdError }) => stdError)),
  };
}

/**
 * The rate of the means, from the last few that stand clear of their noise, or else the one that
 * the scheme is expected to have. Giles's floor keeps a flat start from being taken for the rate.
 */
export function biasRate({ process, watches }: Plan, levels: readonly LevelSampler[]): number {
  const points = levels.slice(1).flatMap((level) => {
    const { value, stdError } = differenceOf(level);
    return Math.abs(value) > 3 * stdError ? { steps: level.steps, size: Math.abs(value) } : [];
  });
  return Math.max(fitRate(points.slice(-4)) ?? expectedOrder(process, watches), 0.5);
}

function orderOf(plan: Plan, levels: readonly LevelSampler[]): number {
  return Math.min(biasRate(plan, levels), expectedOrder(plan.process, plan.watches));
}

/** The bias of the finest level, moved by so many of its standard errors. */
export function biasAfter(plan: Plan, levels: readonly LevelSampler[], errors: number): number {
  if (levels.length === 1) return 0;
  const { size, doubt } = biasOf(levels.slice(1).map(differenceOf), orderOf(plan, levels), 0);
  return size + errors * doubt;
}

/** The samples that a level needs before its own figures can be believed. */
function fewestPaths(plan: Plan, levels: readonly LevelSampler[], l: number, rmse: number): number {
  const { term, payoff, paths, cost, fewHits } = levels[l];
  const finest = l === levels.length - 1;
  if (fewHits && (l === 0 || finest) && paths * Math.max(cost, 1) < PATIENT_STEPS)
    return MAX_GROWTH * paths;
  if (l === 0) return 0;
  // A jump that no sample has met yet must not be able to move the estimate by much.
  const wary = canJump(plan) ? (8 * Math.sqrt(payoff.variance())) / rmse : 0;
  // The finest level decides the test of the bias, so its noise must not.
  const share = remainder(orderOf(plan, levels), 0);
  const noise = Math.max(rmse / 4 / share, Math.abs(term.mean()) / 8);
  return Math.max(wary, finest ? term.variance() / noise / noise : 0);
}

/** The samples that each level should have. */
export function allocation(plan: Plan, levels: readonly LevelSampler[], rmse: number): number[] {
  // Large differences grow rare on fine levels, and a level that has seen none must not seem settled.
  const variances = levels.map(({ term }, l) =>
    Math.max(term.variance(), l > 1 ? levels[l - 1].term.variance() / 6 : 0),
  );
  const spread = total(levels.map(({ cost }, l) => Math.sqrt(variances[l] * cost)));
  return levels.map(({ cost }, l) => {
    const optimal = cost && (2 * spread * Math.sqrt(variances[l] / cost)) / rmse / rmse;
    // For a fiftieth of the work at most, its variance and the rates are well measured.
    const spare = cost && Math.min((2 * spread * spread) / rmse / rmse / 50 / cost, AMPLE_PATHS);
    return Math.max(optimal, spare, fewestPaths(plan, levels, l, rmse));
  });
}
