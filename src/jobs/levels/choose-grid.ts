// Finds the cheapest grid on which a tolerance can hold against the true price. The bias is measured
// on levels, under the plan's own variance reduction and on the draws that the price itself takes.

import { attempt } from '../../engines/stages.js';
import type { Work } from '../../engines/work.js';
import { MAX_GROWTH } from '../../estimators/effort.js';
import { halved } from '../../estimators/levels/coupling.js';
import {
  finest,
  firstLevels,
  type Goal,
  type Level,
  openLevel,
  pathsOf,
  refineLevels,
} from '../../estimators/levels/hierarchy.js';
import type { Plan } from '../pricing/plan.js';
import { reusableTarget } from '../pricing/reuse.js';
import {
  type Candidate,
  candidatesOf,
  cheapest,
  FIRST_PATHS,
  fullest,
  isClear,
  LEVEL_COST,
  MAX_STEPS,
  REACH,
  readingsOf,
} from './candidates.js';
import { coarserGrid, levelTarget } from './level.js';

/** A limit: a level that has hardly paid by now is believed to be as small as it seems. */
const PATIENCE = 2 ** 17;
/** A limit: with no `maxPaths`, a level gets about this much work on one core. */
const LEVEL_NANOSECONDS = 5e9;
/** Above a level that resolves this share of the tolerance, a quarter of the paths is enough. */
const SHARP = 1 / 8;
/** The level below the finest gets one path for this many of the finest's, while it is noisy. */
const BELOW = 2;

interface Choice {
  /** The best grid, then coarser ones in case it is too large to trace. Empty if none was measured. */
  candidates: Candidate[];
  /** Those spent on choosing. */
  paths: number;
  /** Whether it was the paths that ran out, if the tolerance is out of reach. */
  starved: boolean;
}

/** The paths without which the finest level says too little. */
function pathsNeeded(plan: Plan, levels: readonly Level[]): number {
  const { paths } = finest(levels);
  const shortfalls = readingsOf(plan, levels).map(({ resolution, allowed }, i) => {
    if (fullest(levels).prices[i].fewHits && paths < PATIENCE) return MAX_GROWTH;
    // The paths are rounded up to a power of two, so aim at half of them.
    return resolution && (resolution / allowed) ** 2 / 2;
  });
  const growth = Math.min(Math.max(1, ...shortfalls), MAX_GROWTH);
  return 2 ** Math.ceil(Math.log2(growth * paths));
}

/** Whether a sharper bias is likely to save the last run more than the further paths cost. */
function paysToSharpen(plan: Plan, levels: readonly Level[], resumes: boolean): boolean {
  const { paths, steps } = finest(levels);
  const readings = readingsOf(plan, levels);
  const costs = [1, 2, 4, 8, 16].map((growth) => {
    const last = cheapest(candidatesOf(levels, readings, resumes, growth))?.cost ?? Infinity;
    return last + (growth - 1) * paths * steps * LEVEL_COST * (1 + 0.5 / BELOW);
  });
  return Math.min(...costs) < costs[0];
}

/**
 * `plan` has a tolerance, and nothing to train. `coarsest` holds every date that it needs. `resumes`
 * says that the last run prices just this plan, and so can go on from a level.
 */
export function* chooseGrid(
  plan: Plan,
  coarsest: readonly number[],
  resumes: boolean,
): Work<Choice> {
  const { methods, seed, confidence, maxPaths = Infinity } = plan;
  const usual = coarserGrid(plan, 1);

  /** For a level above these, whose paths each cost that many nanoseconds. */
  const pathsAllowed = (below: readonly Level[], cost: number): number => {
    const affordable = Math.max(FIRST_PATHS, LEVEL_NANOSECONDS / cost);
    const most = plan.maxPaths === undefined ? affordable : (maxPaths - pathsOf(below)) / 4;
    return 2 ** Math.floor(Math.log2(most));
  };
  const isStarved = (levels: readonly Level[]): boolean =>
    pathsNeeded(plan, levels) > finest(levels).paths;
  /** One level says too little, unless the dates alone make the steps as short as the default ones. */
  const isLonely = (levels: readonly Level[]): boolean =>
    levels.length === 1 && levels[0].steps < 2 * (usual.length - 1);
  const verdict = (levels: readonly Level[]): number | undefined => {
    if (isLonely(levels)) return undefined;
    const readings = readingsOf(plan, levels);
    const best = cheapest(candidatesOf(levels, readings, resumes));
    if (best || !isStarved(levels)) return best?.halvings;
    // Steps are of no use beyond what the paths can resolve.
    for (const each of readings) each.allowed = Math.max(each.allowed, each.resolution);
    return cheapest(candidatesOf(levels, readings, resumes))?.halvings;
  };
  const isSharp = (levels: readonly Level[]): boolean =>
    readingsOf(plan, levels).every(({ bias, allowed }) => {
      const { size, halfWidth } = bias(0, 1);
      return size + halfWidth < SHARP * allowed;
    });

  const goal = {
    maxSteps: MAX_STEPS,
    *open(below, times) {
      const first = below.length === 0;
      const wanted = !first && isSharp(below) ? FIRST_PATHS / 4 : FIRST_PATHS;
      const most = pathsAllowed(below, first ? 0 : 2 * finest(below).program.cost);
      const level = { ...plan, times };
      const target = resumes ? reusableTarget(level, levelTarget, 'level') : levelTarget(level);
      return yield* openLevel(
        { ...target, diagnose: undefined },
        methods,
        { paths: Math.min(wanted, most), seed, confidence },
        (opened) => this.progress([...below, opened]),
      );
    },
    paths(levels) {
      const [below, { paths, program }] = [levels.slice(0, -1), finest(levels)];
      const doubled = paysToSharpen(plan, levels, resumes) ? 2 * paths : 0;
      const needed = Math.max(pathsNeeded(plan, levels), doubled);
      const wanted = Math.min(needed, pathsAllowed(below, program.cost));
      // The difference below bounds the bias too, so its noise must fall with that of the finest.
      const isNoisy = (level: Level): boolean =>
        level === below.at(-1) && !level.differences.every((each) => isClear(each, confidence));
      return [...below.map((level) => (isNoisy(level) ? wanted / BELOW : 0)), wanted];
    },
    needsFiner: (levels, settled) =>
      (settled || isLonely(levels)) &&
      pathsOf(levels) < maxPaths / 2 &&
      verdict(levels) === undefined,
    progress(levels) {
      const [{ value, stdError }] = finest(levels).prices;
      // No fraction of the job can be claimed before its grid is known.
      return { paths: pathsOf(levels), fraction: 0, value, stdError };
    },
  } satisfies Goal;

  const start = function* (times: readonly number[]): Work<Level[]> {
    return [yield* goal.open([], halved(times))];
  };
  // A quarter of fewer than 64 paths is too few to measure anything.
  const levels =
    maxPaths >= 64 && (yield* attempt(firstLevels(coarsest, usual, start), 'LIMIT', 'NUMERICAL'));
  if (!levels) return { candidates: [], paths: 0, starved: false };
  yield* attempt(refineLevels(levels, goal), 'NUMERICAL');
  const best = verdict(levels) ?? REACH;
  const measured = candidatesOf(levels, readingsOf(plan, levels), resumes);
  const candidates = measured.filter(({ halvings }) => halvings <= best).reverse();
  return { candidates, paths: pathsOf(levels), starved: isStarved(levels) };
}
