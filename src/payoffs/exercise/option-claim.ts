// An American option as a claim. Its state is the model's, and only the holder has a right.
import { add } from '../../program/arithmetic.js';
import { basisOf, coordinatesOf } from './basis.js';
import { type Claim, HOLDER, START } from './claim.js';
import { lostByDates } from './dates.js';
import { bentFit } from './fits.js';
import {
  type Calendar,
  hedgeGain,
  type Option,
  paysCash,
  snapshotOf,
  surprises,
  varianceGain,
} from './option.js';

/** `anyTime` says that the dates stand for exercise at any time, and should be made up for. */
export function optionClaim(option: Option, calendar: Calendar, anyTime = false): Claim {
  const { indices } = calendar;
  const indexOn = (date: number): number => (date === START ? 0 : indices[date]);
  return {
    indices,
    side: HOLDER,
    width: option.width,
    statesOn: (path) => (date) => path.state(indexOn(date)).slice(0, option.width),
    snapshot: (date, state) => snapshotOf(option, calendar, indexOn(date), state),
    coordinates: (state) => coordinatesOf(option, state).map(({ value }) => value),
    fit: bentFit(
      (now, scales) => basisOf(option, now, scales),
      (from, to) => surprises(option, from, to),
    ),
    gain: (from, to) => hedgeGain(option, from, to),
    trainingGain: (from, to) => add(hedgeGain(option, from, to), varianceGain(option, from, to)),
    // A dividend cannot take the spot below zero, so no hedge across one is known to be fair.
    isFair: (from, to) => !paysCash(option, from, to),
    exactHedge: option.hedge !== undefined,
    missed: anyTime ? (date, now) => lostByDates(option, calendar, date, now) : undefined,
  };
}
