// What a Greek is a derivative by: how the job moves with it, how far it may, and on what scale.

import { levelOf, read, withField } from '../../models/fields.js';
import type { ValidModel } from '../../models/index.js';
import { scaleAt } from '../../models/parameters.js';
import { present } from '../../program/graph.js';
import type { Plan } from '../pricing/plan.js';
import { today } from './decay.js';
import { carryScale } from './exercise.js';
import type { Pilot, Spread } from './pilot.js';
import type { Field, Request } from './requests.js';
import type { Parameter, Variant } from './scenario.js';
import { datedField, maturity } from './time.js';

const ANY_MOVE = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY] as const;
/** A spread that is less than this share of the level is rounding. */
const NO_SPREAD = 1e-7;

/** A field this much smaller than its scale at zero moves as it would from zero. Rounding hides less. */
const AS_GOOD_AS_ZERO = 1e-5;

/** A dividend that is paid today moves the kink up by its amount. */
function startRange({ process, positions }: Plan, start: number): Parameter['range'] {
  const { kink } = positions[0].contract;
  if (!kink) return ANY_MOVE;
  const paidToday = process.cashDividends.filter(({ time }) => time === 0);
  const gap = paidToday.reduce((level, { amount }) => level + present(amount), kink.level) - start;
  return (gap === 0 ? kink.side > 0 : gap < 0) ? [gap, ANY_MOVE[1]] : [ANY_MOVE[0], gap];
}

/** How far a state must start from where it does, for the price to take another shape. */
function startScale(plan: Plan, start: number, { first, felt, last, positive }: Spread): number {
  const [{ contract }] = plan.positions;
  const { equity, regularity } = plan.process;
  const unit = equity ? start : 1;
  if (last * unit <= NO_SPREAD * Math.abs(start)) return 0.01 * (Math.abs(start) || 1);

  // A jump or a kink in the payoff at an early date has had only that long to blur.
  let spread = Math.min(felt > NO_SPREAD * last ? felt : last, last) * unit;
  if (contract.barrier !== undefined) {
    spread = Math.min(spread, Math.max(Math.abs(contract.barrier - start), first * unit));
  }
  const bounded = equity || (regularity.powers && positive && start > 0);
  return bounded ? Math.min(spread, start / 2) : spread;
}

function shifted(
  model: ValidModel,
  { keys, byRoot, along = [] }: Field,
  offset: number,
): ValidModel {
  const move = (x: number): number => x + offset * (byRoot ? 2 * Math.sqrt(x) + offset : 1);
  return [keys, ...along].reduce((moved, field) => withField(moved, field, move), model);
}

function byField(plan: Plan, field: Field, pilot: Pilot): Parameter {
  const { keys, byRoot } = field;
  const { model, process, times } = plan;
  const [{ payoff, contract }] = plan.positions;
  const level = levelOf(read(model, keys));
  const move = (offset: number): Variant => ({
    model: shifted(model, field, offset),
    payoff,
    times,
  });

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
  // A drift has had little time to act by an early date.
  const spread = startScale(plan, start, { ...pilot.spreads[0], felt: pilot.spreads[0].last });
  const [own, atZero] = [Math.abs(level), 0].map((size) =>
    scaleOf({ size, years: payoff.maturity || 1, start, spread }),
  );
  const natural = own < AS_GOOD_AS_ZERO * atZero ? atZero : own;
  const scale = Math.min(natural, carryScale(contract, keys, level));
  if (!byRoot)
    return {
      role: 'other',
      level,
      scale,
      range: ANY_MOVE,
      isolated: keys.at(-1) === isolated,
      move,
    };
  const root = Math.sqrt(level);
  return { role: 'other', level: root, scale: Math.sqrt(scale), range: [-root, ANY_MOVE[1]], move };
}

/**
 * Two fields x and y move together, by their scales a and ±b. With f₊ and f₋ the second derivatives
 * along those two lines, ∂²f/∂x∂y = (f₊ - f₋) / 4ab. So whatever gives a gamma gives a cross one.
 */
function alongBoth(plan: Plan, fields: readonly Field[], side: number, pilot: Pilot): Parameter {
  const both = fields.map((field) => byField(plan, field, pilot));
  const rates = [both[0].scale, side * both[1].scale].map((scale) => scale * Math.SQRT1_2);
  const ends = both.map(({ range }, i) => range.map((end) => end / rates[i]).sort((a, b) => a - b));
  const [x, y] = both;
  return {
    role: x.role === y.role ? x.role : 'mixed',
    level: Math.max(...both.map(({ level }, i) => Math.abs(level / rates[i]))),
    scale: 1,
    range: [Math.max(ends[0][0], ends[1][0]), Math.min(ends[0][1], ends[1][1])],
    weight: 1 / (4 * rates[0] * rates[1]),
    move(offset) {
      const first = x.move(offset * rates[0]);
      return { ...first, model: shifted(first.model, fields[1], offset * rates[1]) };
    },
  };
}

export function parameterOf(plan: Plan, request: Request, pilot: Pilot): Parameter {
  const { keys, byRoot, along, across, decay } = request;
  if (!keys) return decay ? today(plan) : maturity(plan);
  if (!across) return byField(plan, { keys, byRoot, along }, pilot);
  return alongBoth(plan, [{ keys, byRoot }, across], across.side ?? 1, pilot);
}
