// The cheapest grid on which a tolerance can hold against the true price. Finer steps cost more for
// each path, and leave more of the tolerance to the statistical error, which then needs fewer paths.
// The bias is measured on levels, under the plan's own variance reduction.

import { refine } from '../../base/grid.js';
import { attempt } from '../../engines/stages.js';
import type { Work } from '../../engines/work.js';
import { allowedError, halfWidth, MAX_GROWTH } from '../../estimators/effort.js';
import { type Bias, biasOf, orderOf, remainder, shareLeft } from '../../estimators/levels/bias.js';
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
import { STREAMS } from '../../models/noise/noise.js';
import type { Plan } from '../pricing/plan.js';
import { coarserGrid, levelTarget } from './level.js';

/** A limit: two halvings past the longest default grid. */
const MAX_STEPS = 2 ** 14;
/** One tile for each of the 32 replicates of Sobol points, which is the least that fills them. */
const FIRST_PATHS = 2 ** 13;
/** A limit: a level that has hardly paid by now is believed to be as small as it seems. */
const PATIENCE = 2 ** 17;
/** A limit: with no `maxPaths`, a level gets about this much work on one core. */
const LEVEL_NANOSECONDS = 5e9;
/** More than any level has replicates, each of which takes a stream. */
const STREAMS_PER_LEVEL = 1024;
// The next two were measured on 78 reference prices with a biased scheme, at a tolerance of 0.2%.
/** The halvings past the finest level that a bias is extrapolated. 1 took 10% more work, 3 no less. */
const REACH = 2;
/** The part of the tolerance for the bias's half-width there. Half took 7% more, and twice 9%. */
const NOISE_SHARE = 0.35;

export interface Candidate {
  times: readonly number[];
  /** For each position, then for a book's total. */
  biases: Bias[];
  /** How much of the tolerance they leave to the statistical error, from 0 to 1. */
  share: number;
}

interface Choice {
  /** The best grid, then coarser ones in case it is too large to trace. Empty if none was measured. */
  candidates: Candidate[];
  /** Those spent on choosing. */
  paths: number;
  /** Whether it was the paths that ran out, if the tolerance is out of reach. */
  starved: boolean;
}

/** What the levels say of one price. */
interface Reading {
  /** The error that the tolerance allows in it. */
  allowed: number;
  /** The least error that the finest level is precise enough to plan for. */
  resolution: number;
  /** On the grid that many halvings past the finest level. */
  bias(halvings: number): Bias;
}

function readingsOf(plan: Plan, levels: readonly Level[]): Reading[] {
  const { process, watches, confidence } = plan;
  return finest(levels).prices.map((price, i) => {
    const differences = levels.map((level) => level.differences[i]);
    const order = orderOf(differences, process.expectedOrder(watches));
    const [size, priceWidth] = [Math.abs(price.value), halfWidth(price, confidence)];
    // A hedged book may be worth nothing, so a relative tolerance is for its parts alone.
    const spared = plan.tolerance === undefined && i === plan.positions.length;
    const last = differences[differences.length - 1];
    const width = halfWidth(last, confidence);
    const needed = Math.max(width, (width * remainder(order, REACH)) / NOISE_SHARE);
    // Where the grids are well coupled, a sharper difference costs little and allows fewer steps.
    // Without this and the floor above, 103 reference prices took 30% more work.
    const cheap = Math.min(5 * width, priceWidth / 2);
    return {
      allowed: spared ? Infinity : allowedError(plan, Math.max(size - priceWidth, size / 2)),
      // A difference that stands well clear of its noise says all that it can.
      resolution: width < Math.abs(last.value) / 4 ? 0 : Math.max(needed, cheap),
      bias: (halvings) => biasOf(differences, order, halvings, width),
    };
  });
}

/** From the finest level's coarse grid to one past the reach. */
function candidatesOf(level: Level, readings: readonly Reading[]): Candidate[] {
  const coarse = level.target.times.filter((_, index) => index % 2 === 0);
  const candidates: Candidate[] = [];
  for (let halvings = -1; halvings <= REACH + 1; halvings++) {
    if (halvings > 0 && 2 ** halvings * level.steps > MAX_STEPS) break;
    const biases = readings.map(({ bias }) => bias(halvings));
    const share = Math.min(...biases.map((bias, i) => shareLeft(bias, readings[i].allowed)));
    candidates.push({ times: refine(coarse, () => 2 ** (halvings + 1)), biases, share });
  }
  return candidates;
}

/** Where the cheapest candidate stands, unless none will do or it lies past the reach. */
function cheapest(level: Level, readings: readonly Reading[]): number | undefined {
  const costs = candidatesOf(level, readings).map(({ times, share }) => times.length / share ** 2);
  const least = Math.min(...costs);
  const best = costs.indexOf(least);
  return least < Infinity && best <= REACH + 1 ? best : undefined;
}

/** `plan` has a tolerance, and nothing to train. `coarsest` holds every date that it needs. */
export function* chooseGrid(plan: Plan, coarsest: readonly number[]): Work<Choice> {
  const { methods, seed, confidence, maxPaths = Infinity } = plan;
  const usual = coarserGrid(plan, 1);

  const pathsNeeded = (levels: readonly Level[]): number => {
    const { paths, prices } = finest(levels);
    const shortfalls = readingsOf(plan, levels).map(({ resolution, allowed }, i) => {
      if (prices[i].fewHits && paths < PATIENCE) return MAX_GROWTH;
      // The paths are rounded up to a power of two, so aim at half of them.
      return resolution && (resolution / allowed) ** 2 / 2;
    });
    const growth = Math.min(Math.max(...shortfalls), MAX_GROWTH);
    return Math.max(FIRST_PATHS, 2 ** Math.ceil(Math.log2(growth * paths)));
  };
  /** For a level above these, whose paths each cost that many nanoseconds. */
  const pathsAllowed = (below: readonly Level[], cost: number): number => {
    const affordable = Math.max(FIRST_PATHS, LEVEL_NANOSECONDS / cost);
    const most = plan.maxPaths === undefined ? affordable : (maxPaths - pathsOf(below)) / 4;
    return 2 ** Math.floor(Math.log2(most));
  };
  const isStarved = (levels: readonly Level[]): boolean =>
    pathsNeeded(levels) > finest(levels).paths;
  const verdict = (levels: readonly Level[]): number | undefined => {
    // One level says too little, unless the dates alone make the steps as short as the default ones.
    if (levels.length === 1 && levels[0].steps < 2 * (usual.length - 1)) return undefined;
    const readings = readingsOf(plan, levels);
    const best = cheapest(finest(levels), readings);
    if (best !== undefined || !isStarved(levels)) return best;
    // Steps are of no use beyond what the paths can resolve.
    for (const each of readings) each.allowed = Math.max(each.allowed, each.resolution);
    return cheapest(finest(levels), readings);
  };

  const goal = {
    maxSteps: MAX_STEPS,
    *open(below, times) {
      const paths =
        below.length === 0
          ? Math.min(FIRST_PATHS, pathsAllowed(below, 0))
          : Math.min(pathsNeeded(below), pathsAllowed(below, 2 * finest(below).program.cost));
      const target = { ...levelTarget({ ...plan, times }), diagnose: undefined };
      const stream = STREAMS.levels + below.length * STREAMS_PER_LEVEL;
      const effort = { paths, seed, confidence, stream };
      return yield* openLevel(target, methods, effort, (level) => this.progress([...below, level]));
    },
    paths(levels) {
      const below = levels.slice(0, -1);
      const most = pathsAllowed(below, finest(levels).program.cost);
      return [...below.map(({ paths }) => paths), Math.min(pathsNeeded(levels), most)];
    },
    needsFiner: (levels, settled) =>
      settled && pathsOf(levels) < maxPaths / 2 && verdict(levels) === undefined,
    progress(levels) {
      const [{ value, stdError }] = finest(levels).prices;
      // No fraction of the job can be claimed before its grid is known.
      return { paths: pathsOf(levels), fraction: 0, value, stdError };
    },
  } satisfies Goal;

  const start = function* (times: readonly number[]): Work<Level[]> {
    const first = [yield* goal.open([], halved(times))];
    yield* refineLevels(first, { ...goal, maxSteps: 0 });
    return first;
  };
  // A quarter of fewer than 64 paths is too few to measure anything.
  const levels =
    maxPaths >= 64 && (yield* attempt(firstLevels(coarsest, usual, start), 'LIMIT', 'NUMERICAL'));
  if (!levels) return { candidates: [], paths: 0, starved: false };
  yield* attempt(refineLevels(levels, goal), 'NUMERICAL');
  const measured = candidatesOf(finest(levels), readingsOf(plan, levels));
  const candidates = measured.slice(0, (verdict(levels) ?? REACH + 1) + 1).reverse();
  return { candidates, paths: pathsOf(levels), starved: isStarved(levels) };
}
