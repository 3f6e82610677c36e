// The cheapest grid on which a tolerance can hold against the true price. Finer steps cost more for
// each path, and leave more of the tolerance to the statistical error, which then needs fewer paths.

import { type ErrorCode, PathwiseError } from '../../base/errors.js';
import { cutLongSteps, refine } from '../../base/grid.js';
import type { Work } from '../../engines/work.js';
import { type Bias, shareLeft } from '../../estimators/levels/bias.js';
import { type Plan, planOf } from '../pricing/plan.js';
import { Ladder, REACH } from './ladder.js';

const MAX_CHOSEN_STEPS = 2 ** 14;
/** With fewer, no paths can be spared to measure the bias. */
const FEWEST_PATHS = 64;

export interface Candidate {
  times: readonly number[];
  /** For each position, then for a book's total. */
  biases: Bias[];
  /** How much of the tolerance they leave to the statistical error, from 0 to 1. */
  share: number;
}

export interface Choice {
  /** The best grid, then coarser ones in case it is too large to trace. Empty if none was measured. */
  candidates: Candidate[];
  /** Those spent on choosing. */
  paths: number;
  /** Whether it was the paths that ran out, if the tolerance is out of reach. */
  starved: boolean;
}

/** The result of the work, or the code of its error if that is one of these. */
export function* attempt<Result, Code extends ErrorCode>(
  work: Work<Result>,
  ...codes: Code[]
): Work<Result | Code> {
  try {
    return yield* work;
  } catch (error) {
    if (error instanceof PathwiseError && codes.includes(error.code as Code)) {
      return error.code as Code;
    }
    throw error;
  }
}

/** The plan's dates, with steps `stretch` times as long as the default ones between them. */
export function coarserGrid(plan: Plan, stretch: number): readonly number[] {
  const { process, positions, watches } = plan;
  const dates = planOf(
    { ...plan, process: { ...process, longestStep: () => Infinity } },
    plan.methods,
  ).times;
  const maturities = positions.map(({ payoff }) => payoff.maturity);
  return cutLongSteps(dates, maturities, (end) => process.longestStep(end, watches), stretch);
}

/** From the coarser grid of the last rung to one past the ladder's reach. */
function candidatesOf(ladder: Ladder, allowances: readonly number[]): Candidate[] {
  const coarse = ladder.times.filter((_, index) => index % 2 === 0);
  const candidates: Candidate[] = [];
  for (let halvings = -1; halvings <= REACH + 1; halvings++) {
    const parts = 2 ** (halvings + 1);
    if (halvings > 0 && parts * (coarse.length - 1) > MAX_CHOSEN_STEPS) break;
    const biases = ladder.biases(halvings);
    const share = Math.min(...biases.map((bias, i) => shareLeft(bias, allowances[i])));
    candidates.push({ times: refine(coarse, () => parts), biases, share });
  }
  return candidates;
}

/** Where the cheapest candidate stands, unless none will do or it lies past the ladder's reach. */
function cheapest(candidates: readonly Candidate[]): number | undefined {
  const costs = candidates.map(({ times, share }) => times.length / share ** 2);
  const least = Math.min(...costs);
  const best = costs.indexOf(least);
  return least < Infinity && best <= REACH + 1 ? best : undefined;
}

function verdict(ladder: Ladder): number | undefined {
  const allowances = ladder.allowances();
  const best = cheapest(candidatesOf(ladder, allowances));
  if (best !== undefined || !ladder.starved) return best;
  // Steps are of no use beyond what the paths can resolve.
  const attainable = ladder.resolutions().map((least, i) => Math.max(least, allowances[i]));
  return cheapest(candidatesOf(ladder, attainable));
}

/** `plan` has a tolerance, and nothing to train. `coarsest` holds every date that it needs. */
export function* chooseGrid(plan: Plan, coarsest: readonly number[]): Work<Choice> {
  const { maxPaths = Infinity } = plan;
  const ladder = new Ladder(plan, coarsest);
  const usual = coarserGrid(plan, 1);
  let best: number | undefined;
  while (best === undefined && maxPaths >= FEWEST_PATHS && ladder.paths < maxPaths / 2) {
    const steps = ladder.times.length - 1;
    if (ladder.height > 0 && 2 * steps > MAX_CHOSEN_STEPS) break;
    // One rung says too little, unless the dates alone make the steps as short as the default ones.
    const preliminary = ladder.height === 0 && ladder.times.length < usual.length;
    const failure = yield* attempt(ladder.climb(preliminary ? 2 : 1), 'LIMIT', 'NUMERICAL');
    if (failure === 'NUMERICAL' && preliminary) ladder.skip();
    else if (failure) break;
    else if (!preliminary) best = verdict(ladder);
  }
  const measured = ladder.height > 0 ? candidatesOf(ladder, ladder.allowances()) : [];
  const candidates = measured.slice(0, (best ?? REACH + 1) + 1).reverse();
  return { candidates, paths: ladder.paths, starved: ladder.starved };
}
