// The adaptive algorithm of Giles, "Multilevel Monte Carlo path simulation" (2008): sample the
// levels, judge the bias of the finest, and add a level with half its step until that will do.
// `multilevel` sums the levels, and a tolerance uses them to choose a grid. Each gives its Goal.

import type { Progress } from '../../engines/run.js';
import { attempt } from '../../engines/stages.js';
import type { Work } from '../../engines/work.js';
import type { Effort } from '../effort.js';
import { prepareSampler, type Sampling } from '../reduction/sampler.js';
import { Sample } from '../sample.js';
import type { Statistic } from '../statistic.js';
import type { Target } from '../target.js';
import { halved } from './coupling.js';

/** A sample of prices on a grid, then of their differences from the grid with twice the step. */
export class Level extends Sample {
  get steps(): number {
    return this.target.times.length - 1;
  }

  get prices(): Statistic[] {
    return this.statistics.slice(0, Math.ceil(this.statistics.length / 2));
  }

  /** A level with no grid below it has only prices, which are their differences from nothing. */
  get differences(): Statistic[] {
    return this.statistics.slice(Math.floor(this.statistics.length / 2));
  }
}

export interface Goal {
  maxSteps: number;
  /** The level to go above these, with its first paths run, unless it would cost too much. */
  open(levels: readonly Level[], times: readonly number[]): Work<Level | undefined>;
  /** The paths that each level should have after the next round. */
  paths(levels: readonly Level[]): number[];
  /** `settled` says that every level has all its paths. */
  needsFiner(levels: readonly Level[], settled: boolean): boolean;
  progress(levels: readonly Level[]): Progress;
}

/** A level with the effort's `paths` run. */
export function* openLevel(
  target: Target,
  methods: Sampling,
  effort: Effort,
  report?: (level: Level) => Progress,
): Work<Level> {
  const level = new Level(target, yield* prepareSampler(target, methods, effort.seed), effort);
  yield* level.extend(level.shape.first, report && (() => report(level)));
  return level;
}

export function finest(levels: readonly Level[]): Level {
  return levels[levels.length - 1];
}

export function pathsOf(levels: readonly Level[]): number {
  return levels.reduce((sum, { paths }) => sum + paths, 0);
}

/**
 * The first levels, from the coarsest grid that `start` accepts and that does not overflow. From
 * the length of the `usual` grid on, any grid is accepted and an overflow is an error.
 */
export function* firstLevels(
  coarsest: readonly number[],
  usual: readonly number[],
  start: (times: readonly number[]) => Work<Level[]>,
  accepts: (levels: readonly Level[]) => boolean = () => true,
): Work<Level[]> {
  let times = coarsest;
  for (; times.length < usual.length; times = halved(times)) {
    const levels = yield* attempt(start(times), 'NUMERICAL');
    if (levels && accepts(levels)) return levels;
  }
  return yield* start(times);
}

/** Adds paths and levels until the goal is met, or there is no room for a finer level. */
export function* refineLevels(levels: Level[], goal: Goal): Work<void> {
  for (let room = true; ; ) {
    const wanted = goal.paths(levels);
    const settled = levels.every(({ paths }, l) => paths >= wanted[l]);
    const { steps, target } = finest(levels);
    if (room && 2 * steps <= goal.maxSteps && goal.needsFiner(levels, settled)) {
      const finer = yield* attempt(goal.open(levels, halved(target.times)), 'LIMIT');
      if (finer) levels.push(finer);
      else room = false;
      continue;
    }
    if (settled) return;
    for (const [l, level] of levels.entries()) {
      if (level.paths < wanted[l]) yield* level.extend(wanted[l], () => goal.progress(levels));
    }
  }
}
