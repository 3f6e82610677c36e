// Giles's adaptive algorithm ("Multilevel Monte Carlo path simulation", 2008). Half of the squared
// error ε² goes to the variance, which costs least with Nₗ = (2/ε²) √(Vₗ/Cₗ) Σ √(VₖCₖ) samples on
// level l. Levels are added until the squared bias fits in the other half.
import { TILE_SIZE } from '../engines/engine.js';
import type { Work } from '../engines/work.js';
import { overLimit } from '../errors.js';
import type { Progress } from '../job/results.js';
import { biasOf, type Difference, expectedOrder, remainder } from '../pricing/bias.js';
import { attempt, coarserGrid } from '../pricing/choose-grid.js';
import type { Plan } from '../pricing/plan.js';
import { halved } from './coupling.js';
import { canJump, LevelSampler } from './level.js';
import { fitRate } from './rates.js';

const FIRST_PATHS = 1024;
const FEWEST_LEVELS = 3;
const MAX_LEVEL_STEPS = 2 ** 15;
const MAX_GROWTH = 16;
/** Where a payoff that has hardly paid is believed to be as small as it seems. */
const PATIENT_STEPS = 2 ** 22;
/** A job that needs more work than this, in nanoseconds of one core, is refused. */
const MAX_NANOSECONDS = 3600e9;
/** No level is added that takes the work past a minute, and past this many times its first figure. */
const MAX_OVERRUN = 16;
const MINUTE = 60e9;

export interface Hierarchy {
  levels: LevelSampler[];
  bias: number;
}

const total = (terms: readonly number[]): number => terms.reduce((sum, term) => sum + term, 0);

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
function biasAfter(plan: Plan, levels: readonly LevelSampler[], errors: number): number {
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

function allocation(plan: Plan, levels: readonly LevelSampler[], rmse: number): number[] {
  // Large differences grow rare on fine levels, and a level that has seen none must not seem settled.
  const variances = levels.map(({ term }, l) =>
    Math.max(term.variance(), l > 1 ? levels[l - 1].term.variance() / 6 : 0),
  );
  const spread = total(levels.map(({ cost }, l) => Math.sqrt(variances[l] * cost)));
  return levels.map(({ cost }, l) => {
    const optimal = cost && (2 * spread * Math.sqrt(variances[l] / cost)) / rmse / rmse;
    return Math.max(optimal, fewestPaths(plan, levels, l, rmse));
  });
}

function nanoseconds(levels: readonly LevelSampler[], paths: readonly number[]): number {
  return total(levels.map(({ program }, l) => program.cost * paths[l]));
}

function* started(plan: Plan, times: readonly number[], coarsest = false): Work<LevelSampler> {
  const level = new LevelSampler(plan, times, coarsest);
  yield* level.extend(FIRST_PATHS);
  return level;
}

/** Whether two levels are cheaper than the finer one's payoff on its own. */
function pays(coarsest: LevelSampler, next: LevelSampler): boolean {
  const spread = ({ term, cost }: LevelSampler): number => Math.sqrt(term.variance() * cost);
  return spread(coarsest) + spread(next) <= Math.sqrt(next.payoff.variance() * next.steps);
}

/** From the payoff's dates alone, less the grids so coarse that they overflow or do not pay. */
function* firstLevels(plan: Plan): Work<LevelSampler[]> {
  if (plan.times.length === 1 || plan.process.isExact(plan.watches)) {
    return [yield* started(plan, plan.times, true)];
  }
  const from = function* (times: readonly number[]): Work<LevelSampler[]> {
    const levels = [yield* started(plan, times, true)];
    while (levels.length < FEWEST_LEVELS) {
      levels.push(yield* started(plan, halved(levels[levels.length - 1].times)));
    }
    return levels;
  };
  let times = coarserGrid(plan, Infinity);
  for (; times.length < plan.times.length; times = halved(times)) {
    const levels = yield* attempt(from(times), 'NUMERICAL');
    if (levels !== 'NUMERICAL' && (levels[1].fewHits || pays(levels[0], levels[1]))) return levels;
  }
  return yield* from(times);
}

export function* buildHierarchy(plan: Plan, rmse: number): Work<Hierarchy> {
  const levels = yield* firstLevels(plan);
  const firstFigure = nanoseconds(levels, allocation(plan, levels, rmse));
  const budget = Math.min(Math.max(MINUTE, MAX_OVERRUN * firstFigure), MAX_NANOSECONDS);

  /** Whether there was room for another level. */
  const deepen = function* (): Work<boolean> {
    const { steps, times } = levels[levels.length - 1];
    if (2 * steps > MAX_LEVEL_STEPS) return false;
    const level = yield* attempt(started(plan, halved(times)), 'LIMIT');
    if (level === 'LIMIT') return false;
    const deeper = [...levels, level];
    if (nanoseconds(deeper, allocation(plan, deeper, rmse)) > budget) return false;
    levels.push(level);
    return true;
  };

  for (let room = true; ; ) {
    const wanted = allocation(plan, levels, rmse);
    const work = nanoseconds(levels, wanted);
    if (work > 2 * MAX_NANOSECONDS) {
      const least = (rmse * Math.sqrt(work / MAX_NANOSECONDS)).toPrecision(2);
      throw overLimit(
        'rmse',
        `would take hours of one core: ask for about ${least} or more, or use price with a tolerance`,
      );
    }
    const settled = levels.every(({ paths }, l) => paths >= wanted[l]);
    // Before the samples are in, only a bias beyond doubt adds a level.
    if (room && biasAfter(plan, levels, settled ? 1 : -3) > rmse * Math.SQRT1_2) {
      room = yield* deepen();
      continue;
    }
    if (settled) return { levels, bias: biasAfter(plan, levels, 1) };

    const report = (): Progress => {
      const done = levels.map(({ paths }, l) => Math.min(paths, wanted[l]));
      return { ...sumOf(levels), fraction: (0.95 * nanoseconds(levels, done)) / work };
    };
    for (const [l, level] of levels.entries()) {
      if (level.paths >= wanted[l]) continue;
      const paths = Math.min(1.02 * wanted[l], MAX_GROWTH * level.paths);
      yield* level.extend(Math.ceil(paths / TILE_SIZE) * TILE_SIZE, report);
    }
  }
}
