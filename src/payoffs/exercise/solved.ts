// The exercise rule that a lattice gives, and how fine a lattice the job needs.
import { allowedError, type Effort, hasTolerance } from '../../estimators/effort.js';
import { less, multiply } from '../../program/arithmetic.js';
import type { Decision } from './claim.js';
import {
  fitsLattice,
  type Lognormal,
  type Region,
  type Solution,
  solveLattice,
} from './lattice.js';
import type { Calendar, Option } from './option.js';
import { optionClaim } from './option-claim.js';
import { always, never } from './rule.js';
import type { Learned } from './training.js';

// On 35 options, what the dates leave out was right to 0.02% of the price at the first fineness,
// which takes 4 ms. The last is a limit on time.
const [FIRST_FINENESS, LAST_FINENESS] = [2, 8];
/** The lattice may take this share of a tolerance. */
const SHARE = 0.25;

function within([low, high]: Region): Decision {
  return ({ state: [spot] }) => multiply(less(low, spot), less(spot, high));
}

function learnedFrom(
  option: Lognormal,
  calendar: Calendar,
  atAnyTime: boolean,
  { regions, onDates, anyTime, today }: Solution,
): Learned {
  const best = atAnyTime ? anyTime : onDates;
  const offeredToday = calendar.indices[0] === 0;
  const endsToday = offeredToday && today > 0 && today >= best;
  const decisions = regions.map(within).with(-1, always);
  if (offeredToday) decisions[0] = endsToday ? always : never;
  const betweenDates = endsToday ? 0 : best - onDates;
  // If most of the value comes from between the dates, it varies on a finer scale than they or a
  // bump can follow.
  const roughGreeks = betweenDates > onDates;
  return {
    rule: { claim: optionClaim(option, calendar), decisions },
    betweenDates,
    exercise: { endsToday, roughGreeks },
  };
}

export interface Solved extends Learned {
  /** Solves a model nearby on a lattice of the same shape, so that their errors cancel. */
  again(option: Option, calendar: Calendar): Learned | undefined;
}

/** `effort` is for one unit. */
export function solveRule(
  option: Lognormal,
  calendar: Calendar,
  atAnyTime: boolean,
  effort: Effort,
): Solved {
  const solve = (fineness: number): Solution => solveLattice(option, calendar, atAnyTime, fineness);
  const missed = ({ anyTime, onDates }: Solution): number => anyTime - onDates;
  let fineness = FIRST_FINENESS;
  let fine = solve(fineness);
  let bias = atAnyTime ? Math.abs(missed(fine) - missed(solve(fineness / 2))) : 0;
  const allowed = hasTolerance(effort) ? allowedError(effort, fine.anyTime) : Infinity;
  while (bias > SHARE * allowed && fineness < LAST_FINENESS) {
    const coarse = fine;
    fineness *= 2;
    fine = solve(fineness);
    bias = Math.abs(missed(fine) - missed(coarse));
  }
  const learned = learnedFrom(option, calendar, atAnyTime, fine);
  return {
    ...learned,
    exercise: { ...learned.exercise, bias: learned.exercise.endsToday ? 0 : bias },
    again: (other, dates) =>
      fitsLattice(other, dates.times[dates.indices[dates.indices.length - 1]])
        ? learnedFrom(other, dates, atAnyTime, solveLattice(other, dates, atAnyTime, fineness))
        : undefined,
  };
}
