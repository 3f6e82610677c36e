// A call or a put that pays when its holder chooses: on the dates of `exercises`, or at any time.
// It is traced under an exercise rule, which exercise/ solves on a lattice or learns from paths.
import * as v from 'valibot';
import { invalid, overLimit, unsupported } from '../base/errors.js';
import { finite, record } from '../base/fields.js';
import { indexOf } from '../base/grid.js';
import { remembered } from '../base/remembered.js';
import type { Work } from '../engines/work.js';
import type { Effort } from '../estimators/effort.js';
import type { Control } from '../estimators/target.js';
import type { Path } from '../models/paths/path.js';
import { add, multiply } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { type Combination, combination, combinationFields } from './basket.js';
import { AT_MATURITY, type Context, type Contract } from './contract.js';
import { anyTimeDates, costOfDates, dateCount, worthwhileDates } from './exercise/dates.js';
import { dualGap } from './exercise/dual.js';
import { fitsLattice } from './exercise/lattice.js';
import { calendarOf, type Option, paysCash } from './exercise/option.js';
import { isPlain } from './exercise/proxy.js';
import { type Earnings, follow, type Learned, type Rule } from './exercise/rule.js';
import { solveRule } from './exercise/solved.js';
import { train } from './exercise/training.js';
import { terminalLaw, underLaw } from './terminal-law.js';
import { checkLevel, datesOf, datesSchema, optionType, payoffFields, stretch } from './terms.js';

/** A limit on dates times states. */
const MAX_DECISIONS = 10_000;
/** A lattice makes up for the dates however few they are, so more would only slow the paths. */
const LATTICE_DATES = 32;

export const americanSchema = record({
  kind: v.literal('american'),
  type: optionType,
  strike: finite,
  exercises: v.optional(datesSchema),
  of: v.optional(combinationFields.of),
  weights: combinationFields.weights,
  ...payoffFields,
});

export type American = v.InferOutput<typeof americanSchema>;

function optionOf(payoff: American, context: Context): Option {
  const { type, strike, of = 'sum', maturity } = payoff;
  const { process } = context;
  const combined = payoff.of !== undefined || payoff.weights !== undefined;
  if (!combined) checkLevel(context, 'strike', strike, 'at least 0');
  const { weights, level }: Combination = combined
    ? combination({ of, weights: payoff.weights }, context)
    : { weights: [1], level: ([spot]) => spot };
  const forwardMoments = process.forwardMoments?.();
  // One lognormal asset's future does not depend on the others.
  const width = forwardMoments?.lognormal ? weights.length : process.names.length;
  const option = { type, strike, of, weights, level, width, forwardMoments };
  if (!forwardMoments) return option;
  const exact = forwardMoments.lognormal && process.isExact([]);
  if (!process.means?.(maturity)) return exact ? { ...option, hedge: 'underlying' } : option;
  return { ...option, hedge: exact && isPlain(option) ? 'european' : 'underlying' };
}

function exerciseDates(
  { exercises, maturity }: American,
  option: Option,
  context: Context,
): number[] {
  const field = `${context.field}.exercises`;
  const most = Math.floor(MAX_DECISIONS / context.process.names.length);
  if (exercises === undefined) {
    const solved = !context.pinned && fitsLattice(option, maturity);
    const count = solved ? LATTICE_DATES : dateCount(option, maturity);
    return anyTimeDates(option, maturity, Math.min(count, most));
  }
  const count = typeof exercises === 'number' ? exercises : exercises.length;
  if (count === 0)
    throw invalid(field, 'must hold a time, or be left out for exercise at any time');
  if (count > most) {
    throw overLimit(
      field,
      `must be within the limit of ${most} dates for this model, received ${count}`,
    );
  }
  return datesOf(exercises, maturity, field);
}

/** With its cost added, the hedge stays near the payoff also when both are weighted. */
function asControl({ gain, cost }: Earnings): Control {
  return { value: add(gain, cost), mean: cost as number };
}

/** How the option is traced under a rule, on paths of the context's model. */
function tracing(
  held: Option,
  context: Context,
  dates: readonly number[],
  learned: () => Learned,
): Pick<Contract, 'trace' | 'baseline' | 'controls' | 'conditional'> {
  const rule = (): Rule => learned().rule;
  const earnings = remembered((path: Path) => follow(rule(), held, path), new WeakMap());
  const trace = (path: Path): Value => {
    const { paid, missed } = earnings(path);
    const { betweenDates } = learned();
    return add(paid, betweenDates === 'by-path' ? missed : betweenDates);
  };
  const baseline = (): number => Number(learned().betweenDates) || 0;
  if (!held.hedge) return { trace, baseline };

  // With one date it is a European option, whose conditional form does better than a delta hedge.
  const isEuropean = dates.length === 1 && dates[0] > 0;
  const isOneShare = isPlain(held) && held.weights[0] === 1 && !paysCash(held, 0, dates[0]);
  if (isEuropean && held.hedge === 'underlying' && isOneShare) {
    const conditional = (path: Path): Value => {
      const expiry = path.times[rule().calendar.indices[0]];
      const law = terminalLaw(path, expiry, context);
      return multiply(underLaw(held.type, held.strike, law).value, path.discount(expiry));
    };
    return { trace, conditional };
  }
  const own = (path: Path): Control => asControl(earnings(path));
  const underlying = (path: Path): Control =>
    asControl(follow(rule(), { ...held, hedge: 'underlying' }, path));
  return { trace, baseline, controls: { underlying, [held.hedge]: own } };
}

export function american(payoff: American, context: Context): Contract {
  const option = optionOf(payoff, context);
  const offered = exerciseDates(payoff, option, context);
  const dates = worthwhileDates(option, offered);
  const anyTime = payoff.exercises === undefined;
  const gainsFromRise = option.weights.some((weight) =>
    payoff.type === 'call' ? weight > 0 : weight < 0,
  );
  const contract = (held: Option, under: Context, learned: () => Learned): Contract => ({
    ...AT_MATURITY,
    ...tracing(held, under, dates, learned),
    dates,
    stretched: (factor) => ({ exercises: stretch(payoff.exercises, factor) }),
    anyTime,
    ways: 'many',
    proxy: { type: payoff.type, strike: payoff.strike },
    unboundedAt: gainsFromRise ? dates.at(-1) : undefined,
    discontinuous: true,
    train: trained,
  });

  const settled = (held: Option, under: Context, learned: Learned): Contract => ({
    ...contract(held, under, () => learned),
    exercise: { ...learned.exercise, bound: 'lower' },
  });

  function* trained(times: readonly number[], effort: Effort): Work<Contract> {
    const indices = [...new Set(dates.map((date) => indexOf(times, date)))];
    const perUnit = effort.tolerance && effort.tolerance / Math.abs(payoff.quantity);
    const calendar = calendarOf(context.process, times, indices);
    const solved =
      !context.pinned && indices.length > 1 && fitsLattice(option, dates[dates.length - 1])
        ? solveRule(option, calendar, anyTime, { ...effort, tolerance: perUnit })
        : undefined;
    const learned = solved ?? (yield* train(option, context, calendar, anyTime, effort));
    return {
      ...settled(option, context, learned),
      under(other, moved) {
        const held = optionOf(payoff, other);
        const again = solved?.again(held, calendarOf(other.process, moved, indices));
        return settled(held, other, again ?? learned);
      },
      *gap(dualEffort) {
        const gap = yield* dualGap(learned.rule, context.process, dualEffort);
        const between = anyTime && !solved ? costOfDates(option, offered) : 0;
        return { ...gap, value: gap.value + (between ?? 0) };
      },
    };
  }

  return contract(option, context, () => {
    const problem = 'cannot be "american" here: use price, priceBook, greeks or americanBounds';
    throw unsupported(`${context.field}.kind`, problem);
  });
}
