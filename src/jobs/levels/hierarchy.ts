// Giles's adaptive algorithm (2008): sample each level until the variance fits in half of the
// squared error, and add levels until the squared bias fits in the other half.

import { overLimit } from '../../base/errors.js';
import { TILE_SIZE } from '../../engines/engine.js';
import type { Progress } from '../../engines/run.js';
import type { Work } from '../../engines/work.js';
import { halved } from '../../estimators/levels/coupling.js';
import type { Plan } from '../pricing/plan.js';
import { allocation, biasAfter, MAX_GROWTH, sumOf, total } from './allocation.js';
import { attempt, coarserGrid } from './choose-grid.js';
import { LevelSampler } from './level.js';

const FIRST_PATHS = 1024;
const FEWEST_LEVELS = 3;
const MAX_LEVEL_STEPS = 2 ** 15;
/** The work, on one core, that levels may be added up to. A job that needs twice this is refused. */
const MAX_NANOSECONDS = 3600e9;
/** No level is added that takes the work past a minute, and past this many times its first figure. */
const MAX_OVERRUN = 16;
const MINUTE = 60e9;

export interface Hierarchy {
  levels: LevelSampler[];
  bias: number;
}

function nanoseconds(levels: readonly LevelSampler[], paths: readonly number[]): number {
  return total(levels.map(({ program }, l) => program.cost * paths[l]));
}

function* started(
  plan: Plan,
  times: readonly number[],
  paths: number,
  coarsest = false,
): Work<LevelSampler> {
  const level = new LevelSampler(plan, times, coarsest);
  yield* level.extend(paths);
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
    return [yield* started(plan, plan.times, FIRST_PATHS, true)];
  }
  const from = function* (times: readonly number[]): Work<LevelSampler[]> {
    const levels = [yield* started(plan, times, FIRST_PATHS, true)];
    while (levels.length < FEWEST_LEVELS) {
      levels.push(yield* started(plan, halved(levels[levels.length - 1].times), FIRST_PATHS));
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
    const level = yield* attempt(started(plan, halved(times), TILE_SIZE), 'LIMIT');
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
