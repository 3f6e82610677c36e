// The grids that some levels can vouch for, and what a price would cost on each. Finer steps cost more
// for each path, and leave more of the tolerance to the statistical error, which then needs fewer paths.

import { refine } from '../../base/grid.js';
import { TILE_SIZE } from '../../engines/engine.js';
import { allowedError, halfWidth } from '../../estimators/effort.js';
import { type Bias, biasOf, orderOf, remainder, shareLeft } from '../../estimators/levels/bias.js';
import { finest, type Level } from '../../estimators/levels/hierarchy.js';
import type { Statistic } from '../../estimators/statistic.js';
import type { Plan } from '../pricing/plan.js';

/** A limit: two halvings past the longest default grid. */
export const MAX_STEPS = 2 ** 14;
/** One tile for each of the 32 replicates of Sobol points, which is the least that a price gets. */
export const FIRST_PATHS = 2 ** 13;
// The next two were measured on 78 reference prices with a biased scheme, at a tolerance of 0.2%.
/** The halvings past the finest level that a bias is extrapolated. 1 took 10% more work, 3 no less. */
export const REACH = 2;
/** The part of the tolerance for the bias's half-width there. Half took 7% more, and twice 9%. */
const NOISE_SHARE = 0.35;
/** A path of a level also takes the steps of the coarse grid. */
export const LEVEL_COST = 1.5;
/** Tracing a program takes about as long as running this many paths of it. */
const TRACE_PATHS = 4096;

export interface Candidate {
  times: readonly number[];
  /** Past the finest level. */
  halvings: number;
  /** For each position, then for a book's total. */
  biases: Bias[];
  /** How much of the tolerance they leave to the statistical error, from 0 to 1. */
  share: number;
  /** A level on this grid, whose prices the last run can go on from. */
  begun?: Level;
  /** Of that run, in steps of paths. */
  cost: number;
}

/** What the levels say of one price. */
export interface Reading {
  /** The error that the tolerance allows in it. */
  allowed: number;
  /** The least error that the finest level is precise enough to plan for. */
  resolution: number;
  /** The half-width of the price, times the root of its paths. */
  spread: number;
  /** That many halvings past the finest level, as expected once it has `growth` times its paths. */
  bias(halvings: number, growth: number): Bias;
}

/** The level that knows the prices best. */
export function fullest(levels: readonly Level[]): Level {
  return levels.reduce((best, level) => (level.paths >= best.paths ? level : best));
}

/** Whether a difference stands so far from its noise that more paths would say nothing new. */
export function isClear(difference: Statistic, confidence: number): boolean {
  return halfWidth(difference, confidence) < Math.abs(difference.value) / 4;
}

/** The square of an estimate exceeds that of its truth by its variance, which more paths take out. */
function sharpened(difference: Statistic, growth: number): Statistic {
  const { value, stdError } = difference;
  const noise = Math.min(value ** 2, stdError ** 2) * (1 - 1 / growth);
  return growth === 1 ? difference : { ...difference, value: Math.sqrt(value ** 2 - noise) };
}

export function readingsOf(plan: Plan, levels: readonly Level[]): Reading[] {
  const { process, watches, confidence } = plan;
  const { prices, paths } = fullest(levels);
  return prices.map((price, i) => {
    const differences = levels.map((level) => level.differences[i]);
    const order = orderOf(differences, process.expectedOrder(watches));
    const [size, priceWidth] = [Math.abs(price.value), halfWidth(price, confidence)];
    // A hedged book may be worth nothing, so a relative tolerance is for its parts alone.
    const spared = plan.tolerance === undefined && i === plan.positions.length;
    const last = differences[differences.length - 1];
    const width = halfWidth(last, confidence);
    const needed = width * Math.max(1, remainder(order, REACH) / NOISE_SHARE);
    return {
      allowed: spared ? Infinity : allowedError(plan, Math.max(size - priceWidth, size / 2)),
      resolution: isClear(last, confidence) ? 0 : needed,
      spread: priceWidth * Math.sqrt(paths),
      bias(halvings, growth) {
        const expected = differences.slice(-2).map((each) => sharpened(each, growth));
        return biasOf(expected, order, halvings, width / Math.sqrt(growth));
      },
    };
  });
}

/** A level with fewer paths than a price starts with has seen too little to stand for one. */
function canStandForPrice({ paths, shape }: Level): boolean {
  return paths >= Math.max(FIRST_PATHS, shape.stride * TILE_SIZE);
}

/**
 * From the finest level's coarse grid to one past the reach. `resumes` says that the last run can go
 * on from a level, and `growth` foresees the levels with that many times their paths.
 */
export function candidatesOf(
  levels: readonly Level[],
  readings: readonly Reading[],
  resumes: boolean,
  growth = 1,
): Candidate[] {
  const { target, steps: measured } = finest(levels);
  const coarse = target.times.filter((_, index) => index % 2 === 0);
  const candidates: Candidate[] = [];
  for (let halvings = -1; halvings <= REACH + 1; halvings++) {
    const steps = 2 ** halvings * measured;
    if (halvings > 0 && steps > MAX_STEPS) break;
    const biases = readings.map(({ bias }) => bias(halvings, growth));
    const share = Math.min(...biases.map((bias, i) => shareLeft(bias, readings[i].allowed)));
    const begun = levels.find(
      (level) => resumes && level.steps === steps && canStandForPrice(level),
    );
    const had = (begun?.paths ?? 0) * (halvings === 0 ? growth : 1);
    const needs = readings.map(({ spread, allowed }) => spread && (spread / allowed) ** 2);
    const paths = share > 0 ? Math.max(FIRST_PATHS, Math.max(...needs) / share ** 2) : Infinity;
    candidates.push({
      times: begun?.target.times ?? refine(coarse, () => 2 ** (halvings + 1)),
      halvings,
      biases,
      share,
      begun,
      cost: paths <= had ? 0 : steps * (paths - had + TRACE_PATHS),
    });
  }
  return candidates;
}

/** The cheapest candidate, unless none will do or it lies past the reach. */
export function cheapest(candidates: readonly Candidate[]): Candidate | undefined {
  const best = candidates.reduce((least, each) => (each.cost < least.cost ? each : least));
  return best.cost < Infinity && best.halvings <= REACH ? best : undefined;
}
