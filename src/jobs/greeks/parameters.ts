// What a Greek is a derivative by: how the job moves with it, how far it may, and on what scale.

import { levelOf, read, withField } from '../../models/fields.js';
import { scaleAt } from '../../models/parameters.js';
import { present } from '../../program/graph.js';
import type { Plan } from '../pricing/plan.js';
import { carryScale } from './exercise.js';
import type { Pilot, Spread } from './pilot.js';
import type { Request } from './requests.js';
import type { Parameter, Variant } from './scenario.js';
import { datedField, maturity } from './time.js';

const ANY_MOVE = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY] as const;
/** A spread that is less than this share of the level is rounding. */
const NO_SPREAD = 1e-7;

/** A dividend that is paid today moves the kink up by its amount. */
function startRange({ process, positions }: Plan, start: number): Parameter['range'] {
  const { kink } = positions[0].contract;
  if (!kink) return ANY_MOVE;
  const paidToday = process.cashDividends.filter(({ time }) => time === 0);
  const gap = paidToday.reduce((level, { amount }) => level + present(amount), kink.level) - start;
  return (gap === 0 ? kink.side > 0 : gap < 0) ? [gap, ANY_MOVE[1]] : [ANY_MOVE[0], gap];
}

/** How far a state must start from where it does, for the price to take another shape. */
function startScale(plan: Plan, start: number, { first, last, positive }: Spread): number {
  const [{ contract }] = plan.positions;
  const { equity, regularity } = plan.process;
  const unit = equity ? start : 1;
  if (last * unit <= NO_SPREAD * Math.abs(start)) return 0.01 * (Math.abs(start) || 1);

  // A jump in the payoff at an early date has had only that long to blur.
  let spread = last * unit;
  if (contract.barrier !== undefined) {
    spread = Math.min(spread, Math.max(Math.abs(contract.barrier - start), first * unit));
  } else if (contract.discontinuous && !contract.train && first > NO_SPREAD * last) {
    spread = Math.sqrt(first * last) * unit;
  }
  const bounded = equity || (regularity.powers && positive && start > 0);
  return bounded ? Math.min(spread, start / 2) : spread;
}

export function parameterOf(plan: Plan, { keys, byRoot }: Request, pilot: Pilot): Parameter {
  if (!keys) return maturity(plan);
  const { model, process, times } = plan;
  const [{ payoff, contract }] = plan.positions;
  const level = levelOf(read(model, keys));
  const moved = (change: (x: number) => number): Variant => ({
    model: withField(model, keys, change),
    payoff,
    times,
  });
  const move = (offset: number): Variant => moved((x) => x + offset);

  const { starts, scales, isolated } = process.parameters();
  const scaleOf = scaleAt(scales, keys);
  if (scaleOf === 'date') return datedField(plan, level, move);
  if (scaleOf === 'start') {
    const index = starts.findIndex((start) => start.join() === keys.join());
    const scale = startScale(plan, level, pilot.spreads[index]);
    const range = index === 0 ? startRange(plan, level) : ANY_MOVE;
    return { role: 'start', level, scale, range, move };
  }

  const start = read(model, starts[0]) as number;
  const spread = startScale(plan, start, pilot.spreads[0]);
  const natural = scaleOf({ size: Math.abs(level), years: payoff.maturity || 1, start, spread });
  const scale = Math.min(natural, carryScale(contract, keys, level));
  if (!byRoot)
    return { role: 'other', level, scale, range: ANY_MOVE, isolated: keys[0] === isolated, move };
  const root = Math.sqrt(level);
  return {
    role: 'other',
    level: root,
    scale: Math.sqrt(scale),
    range: [-root, ANY_MOVE[1]],
    move: (offset) => moved((x) => x + offset * (2 * root + offset)),
  };
}
