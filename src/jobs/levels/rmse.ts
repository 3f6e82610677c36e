// The levels of the telescoping sum E[P_L] = E[P₀] + Σ E[Pₗ - Pₗ₋₁], for a root mean square error ε.
// Half of ε² goes to the squared bias, and half to the variance, which costs least with
// Nₗ = (2/ε²) √(Vₗ/Cₗ) Σ √(VₖCₖ) samples on level l (Giles 2008).

import { overLimit } from '../../base/errors.js';
import { TILE_SIZE } from '../../engines/engine.js';
import type { Progress } from '../../engines/run.js';
import type { Work } from '../../engines/work.js';
import { MAX_GROWTH } from '../../estimators/effort.js';
import { biasOf, orderOf, remainder } from '../../estimators/levels/bias.js';
import { halved } from '../../estimators/levels/coupling.js';
import {
  finest,
  firstLevels,
  type Level,
  pathsOf,
  refineLevels,
} from '../../estimators/levels/hierarchy.js';
import type { Plan } from '../pricing/plan.js';
import { canJump, coarserGrid, openTerm } from './level.js';

/** These give the variance of a normal term to 4%, √(2/n), from which its samples are sized. */
const FIRST_PATHS = 1024;
/** Giles's floor, which keeps a flat start from being taken for the order of the bias. */
export const SLOWEST_ALPHA = 0.5;
/** A limit: the last power of two whose double is within the steps that a job may have. */
const MAX_STEPS = 2 ** 15;
/** A limit: a payoff that has hardly paid in this many steps is believed to be as small as it seems. */
const PATIENT_STEPS = 2 ** 22;
/** Limits on the work of one core, in nanoseconds. */
const [MINUTE, HOUR] = [60e9, 3600e9];

const total = (terms: readonly number[]): number => terms.reduce((sum, term) => sum + term, 0);

/** One term of the sum, as its level has measured it so far. */
export interface Row {
  steps: number;
  paths: number;
  /** Of the payoff on the first level, and of its difference from the level below on the others. */
  mean: number;
  variance: number;
  /** The time steps in one sample, over all of its paths. */
  cost: number;
}

interface Term extends Row {
  /** Of the payoff on the fine path alone. */
  payoffVariance: number;
  fewHits: boolean;
}

export function termsOf(levels: readonly Level[]): Term[] {
  return levels.map(({ steps, paths, target, prices: [price], differences: [term] }, l) => ({
    steps,
    paths,
    mean: term.value + 0,
    variance: paths * term.stdError ** 2,
    cost: l === 0 ? steps : 1.5 * steps * (target.factors > 1 ? 2 : 1),
    payoffVariance: paths * price.stdError ** 2,
    // An amount that every path has paid is not rare.
    fewHits: price.fewHits && (price.stdError > 0 || price.value === 0),
  }));
}

export function sumOf(levels: readonly Level[]): Omit<Progress, 'fraction'> {
  const terms = levels.map(({ differences }) => differences[0]);
  const stdError = Math.hypot(...terms.map((term) => term.stdError));
  return { paths: pathsOf(levels), value: total(terms.map(({ value }) => value)), stdError };
}

/** The order of the bias, and its size on the finest level, moved by so many standard errors. */
export function biasAfter(
  plan: Plan,
  levels: readonly Level[],
  errors: number,
): { order: number; bias: number } {
  const differences = levels.slice(1).map((level) => level.differences[0]);
  const order = orderOf(differences, plan.process.expectedOrder(plan.watches), SLOWEST_ALPHA);
  if (levels.length === 1) return { order, bias: 0 };
  const noise = errors * finest(levels).differences[0].stdError;
  const { size, halfWidth } = biasOf(differences, order, 0, noise);
  return { order, bias: size + halfWidth };
}

/** The samples that each level should have in the end. */
function allocation(plan: Plan, levels: readonly Level[], rmse: number): number[] {
  const terms = termsOf(levels);
  // Large differences grow rare on fine levels, and a level that has seen none must not seem settled.
  // Over 96 reference prices this floor cost no work.
  const variances = terms.map(({ variance }, l) =>
    Math.max(variance, l > 1 ? terms[l - 1].variance / 6 : 0),
  );
  const spread = total(terms.map(({ cost }, l) => Math.sqrt(variances[l] * cost)));
  return terms.map(({ paths, mean, variance, cost, payoffVariance, fewHits }, l) => {
    const isFinest = l === levels.length - 1;
    const needs = [cost && (2 * spread * Math.sqrt(variances[l] / cost)) / rmse / rmse];
    if (fewHits && (l === 0 || isFinest) && paths * Math.max(cost, 1) < PATIENT_STEPS) {
      return Math.max(...needs, MAX_GROWTH * paths);
    }
    // A jump that no sample has met yet must not be able to move the estimate by much. Over 96
    // reference prices this cost 3% of the work.
    if (l > 0 && canJump(plan)) needs.push((8 * Math.sqrt(payoffVariance)) / rmse);
    if (l > 0 && isFinest) {
      // The finest level decides the test of the bias, so its noise must not.
      const share = remainder(biasAfter(plan, levels, 0).order, 0);
      const noise = Math.max(rmse / 4 / share, Math.abs(mean) / 8);
      needs.push(variance / noise / noise);
    }
    return Math.max(...needs);
  });
}

/** Whether the first two levels are cheaper than the second one's payoff on its own. */
function firstPays(levels: readonly Level[]): boolean {
  const [first, next] = termsOf(levels);
  const spread = Math.sqrt(first.variance * first.cost) + Math.sqrt(next.variance * next.cost);
  return next.fewHits || spread <= Math.sqrt(next.payoffVariance * next.steps);
}

export function* levelsWithin(plan: Plan, rmse: number): Work<Level[]> {
  // Three levels give two differences, which is the fewest that show an order.
  const start = function* (times: readonly number[]): Work<Level[]> {
    const first: Level[] = [];
    for (const grid of [times, halved(times), halved(halved(times))]) {
      first.push(yield* openTerm({ ...plan, times: grid }, first.length === 0, FIRST_PATHS));
    }
    return first;
  };
  const levels =
    plan.times.length === 1 || plan.process.isExact(plan.watches)
      ? [yield* openTerm(plan, true, FIRST_PATHS)]
      : yield* firstLevels(coarserGrid(plan, Infinity), plan.times, start, firstPays);

  const nanoseconds = (some: readonly Level[], paths = allocation(plan, some, rmse)): number =>
    total(some.map(({ program }, l) => program.cost * paths[l]));
  const budget = Math.min(Math.max(MINUTE, MAX_GROWTH * nanoseconds(levels)), HOUR);
  yield* refineLevels(levels, {
    maxSteps: MAX_STEPS,
    *open(below, times) {
      const level = yield* openTerm({ ...plan, times }, false, TILE_SIZE);
      return nanoseconds([...below, level]) > budget ? undefined : level;
    },
    paths() {
      const wanted = allocation(plan, levels, rmse);
      const hours = nanoseconds(levels, wanted) / HOUR;
      if (hours > 2) {
        const least = (rmse * Math.sqrt(hours)).toPrecision(2);
        const advice = `ask for about ${least} or more, or use price with a tolerance`;
        throw overLimit('rmse', `would take hours of one core: ${advice}`);
      }
      // A little over, so that a variance that creeps up does not cost another round.
      return levels.map(({ paths }, l) => {
        const more = Math.min(1.02 * wanted[l], MAX_GROWTH * paths);
        return paths >= wanted[l] ? paths : Math.ceil(more / TILE_SIZE) * TILE_SIZE;
      });
    },
    // Before the samples are in, only a bias three standard errors over its share adds a level.
    needsFiner: (_, settled) =>
      biasAfter(plan, levels, settled ? 1 : -3).bias > rmse * Math.SQRT1_2,
    progress() {
      const wanted = allocation(plan, levels, rmse);
      const done = levels.map(({ paths }, l) => Math.min(paths, wanted[l]));
      const fraction = (0.95 * nanoseconds(levels, done)) / (nanoseconds(levels, wanted) || 1);
      return { ...sumOf(levels), fraction };
    },
  });
  return levels;
}
