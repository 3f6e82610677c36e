// An exercise rule, and what it earns along a path.
import type { Path } from '../../models/paths/path.js';
import { less, multiply, multiplyAdd, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Exercise } from '../contract.js';
import { lostByDates } from './dates.js';
import {
  type Calendar,
  hedgeGain,
  type Option,
  paysCash,
  type Snapshot,
  snapshotOf,
} from './option.js';

/** 1 where the option is exercised, and 0 where it is kept. */
export type Decision = (snapshot: Snapshot) => Value;

/** A function of the date and the state alone, whatever model then moves the state. */
export interface Rule {
  /** What it was learned for, and in whose terms it decides. */
  option: Option;
  calendar: Calendar;
  /** One for each date of the calendar. */
  decisions: readonly Decision[];
}

/** A rule, with what its training found out. */
export interface Learned {
  rule: Rule;
  /** What exercise between the dates adds to the rule's value: a known amount, or `missed`. */
  betweenDates: number | 'by-path';
  exercise: Omit<Exercise, 'bound'>;
}

export const always: Decision = () => 1;
export const never: Decision = () => 0;

/** Whether exercise can be best. */
export const isCandidate: Decision = ({ paid, floor }) => less(floor, paid);

export interface Earnings {
  paid: Value;
  /** Of the hedge, which is held until the option is exercised. */
  gain: Value;
  /** The European value at the start, which is what the hedge costs. */
  cost: Value;
  /** What a holder who could also exercise between the dates would add, to first order. */
  missed: Value;
}

/** What the rule earns on the holder's `option`, on the dates from `first` on. */
export function follow(rule: Rule, option: Option, path: Path, first = 0): Earnings {
  const { indices } = rule.calendar;
  const calendar = { times: path.times, indices, discount: path.discount };
  const at = (index: number): Snapshot => snapshotOf(option, calendar, index, path.state(index));

  let previous = at(first > 0 ? indices[first - 1] : 0);
  const cost = previous.european.value;
  let [alive, paid, gain, missed]: Value[] = [1, 0, 0, 0];
  for (let date = first; date < indices.length && alive !== 0; date++) {
    const now = at(indices[date]);
    const seen =
      option === rule.option
        ? now
        : snapshotOf(rule.option, rule.calendar, indices[date], now.state);
    const exercised = multiply(alive, rule.decisions[date](seen));
    // A dividend cannot take the spot below zero, so no hedge across one is known to be fair.
    if (!paysCash(option, previous.time, now.time)) {
      gain = multiplyAdd(alive, hedgeGain(option, previous, now), gain);
    }
    paid = multiplyAdd(exercised, now.paid, paid);
    missed = multiplyAdd(exercised, lostByDates(option, calendar, date, now), missed);
    alive = subtract(alive, exercised);
    previous = now;
  }
  return { paid, gain, cost, missed };
}
