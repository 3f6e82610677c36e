// What early exercise asks of a bump, and when it leaves the Greeks in doubt.
import type { Warning } from '../../base/errors.js';
import type { Key } from '../../models/parameters.js';
import type { Contract } from '../../payoffs/contract.js';
import type { Position } from '../pricing/book.js';

const CARRIES: readonly Key[] = ['rate', 'dividend'];
/** A rate nearer to zero than this is bumped as if it were this. */
const SMALLEST_CARRY = 0.01;

/**
 * A rate or a yield is the reason to exercise, so the price bends over a move of its own size, however
 * large the volatility. On the volatility's scale, two rhos were 6% and 11% off.
 */
export function carryScale({ exercise }: Contract, keys: readonly Key[], level: number): number {
  const applies = exercise && keys.some((key) => CARRIES.includes(key));
  return applies ? 2 * Math.max(Math.abs(level), SMALLEST_CARRY) : Number.POSITIVE_INFINITY;
}

/** Whether a bump has passed today's exercise boundary, beyond which the price has another form. */
export function crossesBoundary([from]: readonly Position[], [to]: readonly Position[]): boolean {
  return from.contract.exercise?.endsToday !== to.contract.exercise?.endsToday;
}

export function roughGreeks(positions: readonly Position[]): Warning[] {
  return positions
    .filter(({ contract }) => contract.exercise?.roughGreeks)
    .map(({ field }) => ({
      code: 'greek-bias',
      message: `The exercise boundary of ${field} is too near today's state for its dates and its rule, so the Greeks may be off by more than their error bars show.`,
    }));
}
