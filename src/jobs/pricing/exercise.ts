// What a right to end a contract early does to its estimate and to its tolerance.
import type { Warning } from '../../base/errors.js';
import { allowedError, type Effort, hasTolerance } from '../../estimators/effort.js';
import type { DraftEstimate } from '../results.js';
import type { Position } from './book.js';

/** Where dates stand for any time, sampling gets this share of a tolerance, and they get the rest. */
const SAMPLING_SHARE = 0.5;

export function samplingEffort(positions: readonly Position[], effort: Effort): Effort {
  if (!positions.some(({ contract }) => contract.anyTime)) return effort;
  const shared = (tolerance?: number): number | undefined =>
    tolerance && tolerance * SAMPLING_SHARE;
  const { tolerance, relativeTolerance } = effort;
  return { ...effort, tolerance: shared(tolerance), relativeTolerance: shared(relativeTolerance) };
}

/** A rule is at best the best one. Positions that err to both sides bound nothing together. */
function boundOf(positions: readonly Position[]): Pick<DraftEstimate, 'bound'> {
  const sides = positions.flatMap(({ contract: { exercise }, payoff: { quantity } }) => {
    if (!exercise) return [];
    return exercise.bound ? quantity * (exercise.bound === 'lower' ? 1 : -1) : Number.NaN;
  });
  if (sides.length === 0) return {};
  if (sides.every((side) => side >= 0)) return { bound: 'lower' };
  return sides.every((side) => side <= 0) ? { bound: 'upper' } : {};
}

function tooTight(error: number): Warning {
  return {
    code: 'bias',
    message: `The exercise rule may be off by about ${error.toPrecision(2)}, which puts the tolerance out of reach. Use a wider one, or americanBounds, which measures what the rule loses.`,
  };
}

/** `positions` are those that the draft adds up. */
export function withExercise(
  draft: DraftEstimate,
  positions: readonly Position[],
  effort: Effort,
): DraftEstimate {
  if (!positions.some(({ contract }) => contract.exercise)) return draft;
  let [bias, error] = [0, 0];
  for (const { contract, payoff } of positions) {
    const { bias: own = 0, likelyLoss } = contract.exercise ?? {};
    const size = Math.abs(payoff.quantity);
    bias += size * own;
    // A total does not show the values of its parts, which warn for themselves.
    error += size * (own + (likelyLoss?.(positions.length === 1 ? draft.value / size : 0) ?? 0));
  }
  // A hedged book may be worth nothing, so a relative tolerance is for its parts alone.
  const held = positions.length === 1 ? hasTolerance(effort) : effort.tolerance !== undefined;
  const missed = held && error > allowedError(effort, draft.value);
  return {
    ...draft,
    ...boundOf(positions),
    ...(bias > 0 && { bias, interval: [draft.interval[0] - bias, draft.interval[1] + bias] }),
    warnings: missed ? [...draft.warnings, tooTight(error)] : draft.warnings,
  };
}
