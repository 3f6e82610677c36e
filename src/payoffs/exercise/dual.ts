// How much an exercise rule may leave on the table, by Andersen and Broadie's (2004) dual. With h
// what exercise pays, Q the value of waiting under the rule, and L = h where it exercises, else Q:
//   best value ≤ rule's value + E[ maxₖ (hₖ - Lₖ - Σ (hⱼ - Qⱼ)) ],
// where the sum is over the earlier dates on which the rule exercises. Each Q is the mean of inner
// paths that branch from the outer one, and their noise can only raise the bound. The maximum skips
// the states in which exercise cannot be best (Broadie and Cao 2008), which spares their inner paths.
// For an issuer's right every amount changes its sign.
import { TILE_SIZE } from '../../engines/engine.js';
import { readMoments } from '../../engines/moments.js';
import type { Work } from '../../engines/work.js';
import { DEFAULT_PATHS, type Effort, growUntilMet, halfWidth } from '../../estimators/effort.js';
import { acrossReplicates, type Statistic } from '../../estimators/statistic.js';
import { pseudoRandom, STREAMS } from '../../models/noise/noise.js';
import type { Process } from '../../models/process.js';
import { add, subtract } from '../../program/arithmetic.js';
import { branchAt } from '../../program/branch.js';
import { compile, type Program } from '../../program/compile.js';
import type { Value } from '../../program/graph.js';
import { HOLDER, isCandidate } from './claim.js';
import { follow, type Rule } from './rule.js';

// Limits on the work, which leave the bound valid and its error bar honest whatever they are.
const FEWEST_OUTER = 64;
/** A run to a tolerance starts with `FIRST_OUTER` outer paths, and gives up at `MOST_OUTER`. */
const FIRST_OUTER = 512;
const MOST_OUTER = 2 ** 16;
/** Each outer path has a tile of inner ones, so a date then costs about as many paths as the job. */
const PATHS_AN_OUTER = TILE_SIZE;
/** Past this many dates there are fewer outer paths, since each costs the square of the dates. */
const MANY_DATES = 50;
/** 8 MB of input for one batch. */
const INPUT_AT_ONCE = 2 ** 20;

export type Gap = Omit<Statistic, 'fewHits'> & { paths: number };

interface Nest {
  rule: Rule;
  process: Process;
  times: readonly number[];
  seed: number;
  /** The inner paths of one branch. */
  inner: number;
  /** How many inner paths have run, which keeps the draws of later ones apart. */
  spent: number;
}

/**
 * The outer program's tables are what exercise pays, whether it may be best, the decision, and the
 * past.
 */
function programsAt(
  { rule, process, times }: Nest,
  date: number,
): { outer: Program; inner: Program } {
  const { claim, decisions } = rule;
  let columns: Value[] = [];
  const inner = compile(() => {
    const path = process.trace(times, pseudoRandom(process.factors));
    const now = claim.snapshot(date, claim.statesOn(path)(date));
    const { paid, gain } = follow(rule, claim, path, date + 1);
    const hedged = subtract(paid, claim.exactHedge ? gain : 0);
    const { past, future } = branchAt(hedged, claim.indices[date]);
    columns = [add(now.paid, now.owed), isCandidate(now), decisions[date](now), ...past];
    return { groups: [[future]], inputColumns: past.length };
  });
  return { outer: compile(() => ({ tables: columns.map((column) => [column]) })), inner };
}

/** The value of waiting on some of the outer paths. Each is a replicate. */
function* waitingValues(
  nest: Nest,
  program: Program,
  past: readonly Float64Array[],
  rows: readonly number[],
): Work<number[]> {
  const { seed, inner } = nest;
  const stride = Math.ceil(INPUT_AT_ONCE / inner / Math.max(1, past.length));
  const values: number[] = [];
  for (let start = 0; start < rows.length; start += stride) {
    const some = rows.slice(start, start + stride);
    const input = new Float64Array(past.length * some.length * inner);
    let at = 0;
    for (const column of past) {
      for (const row of some) {
        input.fill(column[row], at, at + inner);
        at += inner;
      }
    }
    const draws = { seed, stream: STREAMS.nested + 1, first: nest.spent };
    const batch = { ...draws, replicates: some.length, count: inner, input };
    const [replicates] = readMoments(program.groups, (yield { program, batch }).moments);
    values.push(...replicates.map((moments) => moments.mean()));
    nest.spent += some.length * inner;
  }
  return values;
}

/** The maximum, as the holder sees it, on each of the outer paths [first, first + count). */
function* maxima(nest: Nest, first: number, count: number): Work<number[]> {
  const batch = { seed: nest.seed, stream: STREAMS.nested, replicates: 1, first, count };
  const { side = HOLDER } = nest.rule.claim;
  const best = new Array<number>(count).fill(0);
  const sums = new Array<number>(count).fill(0);
  for (let date = 0; date < nest.rule.decisions.length - 1; date++) {
    const { outer, inner } = programsAt(nest, date);
    const [paid, candidate, exercised, ...past] = (yield { program: outer, batch }).tables;
    const rows = [...best.keys()].filter((row) => candidate[row] !== 0);
    const waiting = yield* waitingValues(nest, inner, past, rows);
    for (const [i, row] of rows.entries()) {
      const advantage = side * (paid[row] - waiting[i]);
      best[row] = Math.max(best[row], (exercised[row] ? 0 : advantage) - sums[row]);
      if (exercised[row]) sums[row] += advantage;
    }
  }
  return best.map((most, row) => side * Math.max(most, -sums[row]));
}

/** It reads the effort's `paths`, or else its absolute `tolerance`. */
export function* dualGap(
  rule: Rule,
  process: Process,
  times: readonly number[],
  effort: Effort,
): Work<Gap> {
  const dates = rule.decisions.length;
  // With few dates the hedge is coarse, and more inner paths are both needed and affordable.
  const inner = TILE_SIZE * Math.min(8, Math.ceil((2 * MANY_DATES) / dates));
  const nest: Nest = { rule, process, times, seed: effort.seed, inner, spent: 0 };
  const outerFor = (paths: number): number => {
    const wanted = (paths / PATHS_AN_OUTER) * Math.min(1, MANY_DATES / dates) ** 2;
    return Math.min(Math.max(FEWEST_OUTER, Math.ceil(wanted)), MOST_OUTER);
  };
  const { tolerance, confidence, maxPaths = Number.POSITIVE_INFINITY } = effort;
  const limit = outerFor(
    effort.paths ?? (tolerance === undefined ? Math.min(DEFAULT_PATHS, maxPaths) : maxPaths),
  );
  const first = tolerance === undefined ? limit : Math.min(FIRST_OUTER, limit);

  let gaps: number[] = [];
  const gap = (): Statistic => ({ ...acrossReplicates(gaps), fewHits: false });
  yield* growUntilMet(
    { first, limit, stride: 1, replicates: 1, independent: true },
    function* (count) {
      gaps = gaps.concat(yield* maxima(nest, gaps.length, count - gaps.length));
      return (halfWidth(gap(), confidence) / (tolerance ?? Number.POSITIVE_INFINITY)) ** 2;
    },
  );
  return { ...gap(), paths: gaps.length + nest.spent };
}
