// What a Greek is a derivative by: how the job moves with it, how far it may, and on what scale.
import type { ValidModel } from '../../models/index.js';
import { hasKnownVariance } from '../../models/schemes/heston-known-variance.js';
import { expectedTotalVariance } from '../../models/schemes/square-root.js';
import type { ValidPayoff } from '../../payoffs/index.js';
import type { Plan } from '../pricing/plan.js';
import { type Key, levelOf, read, withField } from './fields.js';
import { isEquity, type Spread, type Survey } from './pilot.js';
import { type Request, startsOf } from './requests.js';
import { datedField, maturity } from './time.js';

/** The job after a move. Its grid has the steps of the first, so that it can share the noise. */
export interface Variant {
  model: ValidModel;
  payoff: ValidPayoff;
  times: readonly number[];
}

export interface Parameter {
  role: 'start' | 'maturity' | 'other';
  /** Its present value, which decides what rounding hides. */
  level: number;
  /** A move that changes the price by about as much as its own size. */
  scale: number;
  /** The moves beyond which the price has a jump or a kink. What the model refuses is found later. */
  range: readonly [number, number];
  /** Whether the present value is traced by another scheme than any near it. */
  isolated?: boolean;
  move(offset: number): Variant;
}

const ANY_MOVE = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY] as const;
/** A spread that is less than this share of the level is rounding. */
const NO_SPREAD = 1e-7;

/** A level that today's spot is compared with, and the side of it that a spot right on it is on. */
function wallOf({ model, positions }: Plan): { level: number; side: number } | undefined {
  const [{ payoff, contract }] = positions;
  const dividends = 'spot' in model ? (model.cashDividends ?? []) : [];
  const drop = dividends.reduce((sum, { time, amount }) => sum + (time === 0 ? amount : 0), 0);
  if ('barrier' in payoff && (payoff.monitoring === 'continuous' || contract.dates.includes(0))) {
    const up = payoff.kind === 'touch' ? payoff.direction === 'up' : payoff.knock.startsWith('up');
    return { level: payoff.barrier + drop, side: up ? 1 : -1 };
  }
  if (payoff.kind !== 'lookback') return undefined;
  // Today's spot counts only once it is past both the extreme so far and the strike.
  const levels = [payoff.pastExtreme, payoff.strike].filter((level) => typeof level === 'number');
  if (levels.length === 0) return undefined;
  return (payoff.type === 'call') === (payoff.strike !== 'floating')
    ? { level: Math.max(...levels) + drop, side: -1 }
    : { level: Math.min(...levels) + drop, side: 1 };
}

function startRange(plan: Plan, start: number): Parameter['range'] {
  const wall = wallOf(plan);
  if (!wall) return ANY_MOVE;
  const gap = wall.level - start;
  return (gap === 0 ? wall.side > 0 : gap < 0) ? [gap, ANY_MOVE[1]] : [ANY_MOVE[0], gap];
}

/** How far a state must start from where it does, for the price to take another shape. */
function startScale(plan: Plan, start: number, { first, last, positive }: Spread): number {
  const [{ payoff, contract }] = plan.positions;
  const unit = isEquity(plan) ? start : 1;
  if (last * unit <= NO_SPREAD * Math.abs(start)) return 0.01 * (Math.abs(start) || 1);

  // A jump in the payoff at an early date has had only that long to blur.
  let spread = last * unit;
  if ('barrier' in payoff) {
    spread = Math.min(spread, Math.max(Math.abs(payoff.barrier - start), first * unit));
  } else if (contract.discontinuous && !contract.train && first > NO_SPREAD * last) {
    spread = Math.sqrt(first * last) * unit;
  }
  const bounded = isEquity(plan) || (plan.model.kind === 'sde' && positive && start > 0);
  return bounded ? Math.min(spread, start / 2) : spread;
}

function scaleOf(
  plan: Plan,
  keys: readonly Key[],
  level: number,
  spread: number,
  start: number,
): number {
  const { model } = plan;
  const years = plan.positions[0].payoff.maturity || 1;
  const size = Math.abs(level);
  const among = (...names: string[]): boolean => names.some((name) => keys.includes(name));

  // Nothing is known of what a parameter does in a formula: it may be an exponent.
  if (among('parameters', 'spots')) return size / 4 || 0.1;
  if (among('rate', 'dividend')) return (isEquity(plan) ? spread / start : 1) / years;
  if (among('rho', 'correlation')) return 0.5;
  if (among('amount')) return spread;
  if (among('drift')) return spread / years;
  if (among('intensity')) return Math.max(size, 1 / years);
  if (among('kappa')) return Math.max(size, Math.min(1, 1 / years));
  if (among('xi', 'jumps')) return Math.max(size, 0.2);
  if (model.kind === 'ornstein-uhlenbeck' && among('theta')) return spread;
  if ('v0' in model) return Math.max(size, expectedTotalVariance(model, years) / years / 2) || 0.01;
  return size / 2 || 0.1;
}

export function parameterOf(plan: Plan, { keys, byRoot }: Request, survey: Survey): Parameter {
  if (!keys) return maturity(plan);
  const { model, times } = plan;
  const [{ payoff }] = plan.positions;
  const level = levelOf(read(model, keys));
  const moved = (change: (x: number) => number): Variant => ({
    model: withField(model, keys, change),
    payoff,
    times,
  });
  const move = (offset: number): Variant => moved((x) => x + offset);

  const starts = startsOf(model);
  const index = starts.findIndex((start) => start.join() === keys.join());
  if (index >= 0) {
    const scale = startScale(plan, level, survey.spreads[index]);
    const range = index === 0 ? startRange(plan, level) : ANY_MOVE;
    return { role: 'start', level, scale, range, move };
  }
  if (!keys.includes('parameters') && (keys.includes('time') || keys.includes('times'))) {
    return datedField(plan, level, move);
  }

  const start = read(model, starts[0]) as number;
  const spread = startScale(plan, start, survey.spreads[0]);
  const scale = scaleOf(plan, keys, level, spread, start);
  if (!byRoot) {
    const isolated = 'xi' in model && keys[0] === 'xi' && hasKnownVariance(model);
    return { role: 'other', level, scale, range: ANY_MOVE, isolated, move };
  }
  const root = Math.sqrt(level);
  return {
    role: 'other',
    level: root,
    scale: Math.sqrt(scale),
    range: [-root, ANY_MOVE[1]],
    move: (offset) => moved((x) => x + offset * (2 * root + offset)),
  };
}
