// A tolerance that holds against the true price: the grid is chosen by its measured bias, the paths
// by what that leaves of the tolerance, and the interval covers both.

import type { Warning } from '../../base/errors.js';
import { attempt, staged } from '../../engines/stages.js';
import type { Work } from '../../engines/work.js';
import { allowedError, type Effort, hasTolerance, shortfall } from '../../estimators/effort.js';
import { estimate, type Summary } from '../../estimators/estimate.js';
import { type Bias, widening } from '../../estimators/levels/bias.js';
import type { Level } from '../../estimators/levels/hierarchy.js';
import { hasFewDimensions } from '../../estimators/reduction/sampler.js';
import type { Target } from '../../estimators/target.js';
import type { Candidate } from '../levels/candidates.js';
import { MEASURED_REACH } from '../levels/capped.js';
import { chooseGrid } from '../levels/choose-grid.js';
import { coarserGrid } from '../levels/level.js';
import { withPathControls } from '../levels/path-controls.js';
import { withoutDifference } from '../reduction/geometric-difference.js';
import type { DraftEstimate } from '../results.js';
import type { Book, Position } from './book.js';
import { samplingEffort } from './exercise.js';
import { type Plan, preparePlan, trained } from './plan.js';
import { preparePrices } from './prices-plan.js';
import { draftsOf } from './report.js';
import { reusableTarget } from './reuse.js';

/** A tolerance that the bias has put out of reach is split evenly with the statistical error. */
const FALLBACK_SHARE = 0.5;

const UNMEASURED: Warning = {
  code: 'bias',
  message:
    'The error of the time step could not be measured within the limits on paths and steps, so the interval covers the statistical error only.',
};

function tooBiased({ steps, bias = 0 }: DraftEstimate): Warning {
  return {
    code: 'bias',
    message: `With ${steps} steps, the error of the time step may still be ${bias.toPrecision(2)}, which puts the tolerance out of reach. The interval includes it. Use a better scheme, a wider tolerance, or a larger maxPaths.`,
  };
}

/** Whether the job leaves the steps to the library, and asks for an accuracy. */
export function controlsBias(book: Book): boolean {
  return hasTolerance(book) && book.steps === undefined;
}

export function isBiased({ process, times }: Plan, { contract }: Position): boolean {
  const exact = times.length === 1 || process.isExact(contract.watch ? [contract.watch] : []);
  return !exact && !contract.train;
}

/** Estimates a plan's positions, and perhaps more after them. */
export type Measure = (plan: Plan, effort: Effort) => Work<Summary>;

const prices: Measure = (plan, effort) => estimate(reusableTarget(plan), plan.methods, effort);

/** Prices that go on from those of a level, which may be sharp enough as they are. */
function pricesAfter(level: Level): Measure {
  return function* (plan, effort) {
    const { prices: statistics, paths } = level;
    const met = statistics.every((each) => shortfall(effort, each, paths) <= 1);
    if (met) return { statistics, paths, warnings: [] };
    return yield* estimate(reusableTarget(plan), plan.methods, effort, level);
  };
}

function* run(
  measure: Measure,
  plan: Plan,
  effort: Effort,
  pathsBefore: number,
): Work<DraftEstimate[]> {
  const maxPaths = effort.maxPaths && effort.maxPaths - pathsBefore;
  const work = measure(plan, { ...samplingEffort(plan.positions, effort), maxPaths });
  const summary = yield* staged(work, [0, 1], pathsBefore);
  return draftsOf(plan, { ...summary, paths: pathsBefore + summary.paths }, MEASURED_REACH);
}

function effortOn(plan: Plan, { biases, share }: Candidate, starved: boolean): Effort {
  const { tolerance, relativeTolerance } = plan;
  const left = share > 0 ? share : FALLBACK_SHARE;
  if (tolerance === undefined)
    return { ...plan, relativeTolerance: left * (relativeTolerance ?? 0) };
  // Where the steps have run out, more paths would only sharpen a wrong number.
  const floor = share > 0 || starved ? 0 : Math.min(...biases.map(({ size }) => size)) / 2;
  return { ...plan, tolerance: Math.max(left * tolerance, floor) };
}

function widened(draft: DraftEstimate, bias: Bias, allowed: number): DraftEstimate {
  const [low, high] = draft.interval;
  const width = (high - low) / 2;
  const extra = widening(bias, width);
  const result: DraftEstimate = {
    ...draft,
    interval: [low - extra, high + extra],
    bias: (draft.bias ?? 0) + extra,
  };
  const outOfPaths = draft.warnings.some(({ code }) => code === 'max-paths');
  const missed = outOfPaths ? extra > allowed : extra > 0 && width + extra > allowed * (1 + 1e-9);
  return missed ? { ...result, warnings: [...draft.warnings, tooBiased(result)] } : result;
}

/** `biases` are those of the positions that `isBiased`, then that of their total. */
function withBiases(plan: Plan, drafts: DraftEstimate[], biases: readonly Bias[]): DraftEstimate[] {
  let next = 0;
  return drafts.map((draft, i) => {
    const position = plan.positions.at(i);
    const held = position !== undefined || plan.tolerance !== undefined;
    const allowed = held ? allowedError(plan, draft.value) : Infinity;
    const parts = position ? [position] : plan.positions;
    if (parts.some((part) => isBiased(plan, part))) return widened(draft, biases[next++], allowed);
    return parts.some(({ contract }) => contract.train) ? draft : { ...draft, bias: 0 };
  });
}

/** The grid of the first level. */
function coarsestGrid(plan: Plan): readonly number[] {
  // Several factors couple less well, so their differences are cheaper to measure on longer steps.
  // On 78 reference prices, 4 for them too took 15% more work, and the default steps for all 58%.
  const several = plan.watches.includes('extreme') ? 16 : 8;
  return coarserGrid(plan, plan.process.factors > 1 ? several : 4);
}

/** How often paths pay shows on the coarsest grid too, unless a scheme can run away there. */
function scoutedTarget(plan: Plan): Target {
  const { process, positions } = plan;
  const free = process.equity && positions.every((position) => isBiased(plan, position));
  const times = free ? coarsestGrid(plan) : plan.times;
  const few = hasFewDimensions({ times, factors: process.factors });
  return reusableTarget(few ? plan : { ...plan, times });
}

/** `priceWork` for a book that `controlsBias`. */
export function* priceWithinTolerance(book: Book, measure = prices): Work<DraftEstimate[]> {
  // What has no measured bias of its own, an exercise rule or a Greek, keeps the default steps.
  const pricesOnly = measure === prices && !book.positions.some(({ contract }) => contract.train);
  const prepared = yield* pricesOnly ? preparePrices(book, scoutedTarget) : preparePlan(book);
  const biased = prepared.positions.map((position) => isBiased(prepared, position));
  const plan = pricesOnly && !biased.includes(false) ? withPathControls(prepared) : prepared;
  if (!biased.includes(true)) return withBiases(plan, yield* run(measure, plan, plan, 0), []);

  const positions = plan.positions.filter((_, i) => biased[i]);
  const controls = plan.controls.filter((_, i) => biased[i]);
  const coarsest = pricesOnly ? coarsestGrid(plan) : plan.times;
  const alone = pricesOnly && !plan.total;
  const choice = yield* chooseGrid({ ...plan, positions, controls }, coarsest, alone);
  for (const candidate of choice.candidates) {
    const { times, biases, begun } = candidate;
    const onGrid = function* (): Work<DraftEstimate[]> {
      const refined = yield* trained({ ...plan, positions: book.positions, times });
      const effort = effortOn(plan, candidate, choice.starved);
      const spent = choice.paths - (begun?.paths ?? 0);
      return yield* run(begun ? pricesAfter(begun) : measure, refined, effort, spent);
    };
    const drafts = yield* attempt(onGrid(), 'LIMIT');
    if (drafts) return withBiases(plan, drafts, biases);
  }
  const drafts = yield* run(measure, plan, plan, choice.paths);
  return drafts.map((draft) => ({ ...draft, warnings: [...draft.warnings, UNMEASURED] }));
}

/** Runs `measure` on the grid that the book's tolerance needs, or else on the book's own. */
export function* priceBy(given: Book, measure: Measure): Work<DraftEstimate[]> {
  const book = { ...given, varianceReduction: withoutDifference(given.varianceReduction) };
  if (controlsBias(book)) return yield* priceWithinTolerance(book, measure);
  const plan = yield* preparePlan(book);
  return draftsOf(plan, yield* measure(plan, plan));
}
