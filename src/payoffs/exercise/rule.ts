// An exercise rule, and what it earns along a path.

import type { Control } from '../../estimators/target.js';
import type { Path } from '../../models/paths/path.js';
import { add, multiply, multiplyAdd, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Claim, Decision, Hedge } from './claim.js';

/** A function of the date and the state alone, whatever model then moves the state. */
export interface Rule {
  /** What it was learned for, and in whose terms it decides. */
  claim: Claim;
  /** One for each date. */
  decisions: readonly Decision[];
  /** What is held from each date to the next, besides the claim's own hedge. */
  hedges?: readonly (Hedge | undefined)[];
}

export const always: Decision = () => 1;
export const never: Decision = () => 0;

export interface Earnings {
  paid: Value;
  /** Of the hedge, which is held until the claim ends. */
  gain: Value;
  /** The proxy's value at the start, which is what the hedge costs. */
  cost: Value;
  /** What a holder who could also exercise between the dates would add, to first order. */
  missed: Value;
  /** For each date that a path can reach: 1 where the claim ends on it. */
  ends: Value[];
}

/** What the rule earns on the claim as it is `held`, on the dates from `first` on. */
export function follow(rule: Rule, held: Claim, path: Path, first = 0): Earnings {
  const stateOn = held.statesOn(path);
  let previous = held.snapshot(first - 1, stateOn(first - 1));
  const cost = previous.proxy.value;
  let [alive, paid, gain, missed]: Value[] = [1, 0, 0, 0];
  const ends: Value[] = [];
  for (let date = first; date < held.indices.length && alive !== 0; date++) {
    const now = held.snapshot(date, stateOn(date));
    const seen = held === rule.claim ? now : rule.claim.snapshot(date, now.state);
    const ended = multiply(alive, rule.decisions[date](seen));
    if (held.isFair(previous.time, now.time)) {
      const learned = rule.hedges?.[date - 1]?.(previous, now) ?? 0;
      gain = multiplyAdd(alive, add(held.gain(previous, now), learned), gain);
    }
    paid = multiplyAdd(ended, add(now.paid, now.owed), paid);
    missed = multiplyAdd(ended, held.missed?.(date, now) ?? 0, missed);
    ends.push(ended);
    alive = subtract(alive, ended);
    previous = now;
  }
  return { paid, gain, cost, missed, ends };
}

/** With its cost added, the hedge stays near the payoff also when both are weighted. */
export function asControl({ gain, cost }: Earnings): Control {
  return { value: add(gain, cost), mean: cost as number };
}
