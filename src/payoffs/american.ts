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
import { multiply, sum } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { type Combination, combination, combinationFields } from './basket.js';
import { AT_MATURITY, type Context, type Contract } from './contract.js';
import type { Claim } from './exercise/claim.js';
import { anyTimeDates, costOfDates, dateCount, worthwhileDates } from './exercise/dates.js';
import { dualGap } from './exercise/dual.js';
import { fitsLattice } from './exercise/lattice.js';
import { type Calendar, calendarOf, type Option, paysCash } from './exercise/option.js';
import { optionClaim } from './exercise/option-claim.js';
import { isPlain } from './exercise/proxy.js';
import { asControl, follow } from './exercise/rule.js';
import { solveRule } from './exercise/solved.js';
import { type Learned, train } from './exercise/training.js';
import { terminalLaw, underLaw } from './terminal-law.js';
import { checkLevel, datesOf, datesSchema, optionType, payoffFields, stretch } from './terms.js';

/** A limit on dates times states. */
export const MAX_DECISIONS = 10_000;
/** The lattice corrects for exercise between the dates, so more of them would only slow the paths. */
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
    const count = solved ? LATTICE_DATES : dateCount(option, maturity, !context.pinned);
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

/** A rule, and the claim that it is followed on. The two differ under a bumped model. */
interface Holding extends Learned {
  claim: Claim;
  calendar: Calendar;
}

/** How the option is traced under a rule, on paths of the context's model. */
function tracing(
  held: Option,
  context: Context,
  dates: readonly number[],
  holding: () => Holding,
): Pick<Contract, 'trace' | 'baseline' | 'controls' | 'conditional'> {
  const earnings = remembered(
    (path: Path) => follow(holding().rule, holding().claim, path),
    new WeakMap(),
  );
  const baseline = (): number => holding().betweenDates;
  const trace = (path: Path): Value =>
    sum([earnings(path).paid, earnings(path).missed, baseline()]);
  if (!held.hedge) return { trace, baseline };

  // With one date it is a European option, whose conditional form does better than a delta hedge.
  const isEuropean = dates.length === 1 && dates[0] > 0;
  const isOneShare = isPlain(held) && held.weights[0] === 1 && !paysCash(held, 0, dates[0]);
  if (isEuropean && held.hedge === 'underlying' && isOneShare) {
    const conditional = (path: Path): Value => {
      const expiry = path.times[holding().claim.indices[0]];
      const law = terminalLaw(path, expiry, context);
      return multiply(underLaw(held.type, held.strike, law).value, path.discount(expiry));
    };
    return { trace, conditional };
  }
  const own = (path: Path): Control => asControl(earnings(path));
  const underlying = (path: Path): Control => {
    const { rule, calendar } = holding();
    return asControl(follow(rule, optionClaim({ ...held, hedge: 'underlying' }, calendar), path));
  };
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
  const contract = (held: Option, under: Context, holding: () => Holding): Contract => ({
    ...AT_MATURITY,
    ...tracing(held, under, dates, holding),
    dates,
    stretched: (factor) => ({ exercises: stretch(payoff.exercises, factor) }),
    anyTime,
    ways: 'many',
    proxy: { type: payoff.type, strike: payoff.strike },
    unboundedAt: gainsFromRise ? dates.at(-1) : undefined,
    discontinuous: true,
    train: trained,
  });

  const settled = (held: Option, under: Context, holding: Holding): Contract => ({
    ...contract(held, under, () => holding),
    exercise: { ...holding.exercise, bound: 'lower' },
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
      ...settled(option, context, { ...learned, claim: learned.rule.claim, calendar }),
      under(other, moved) {
        const held = optionOf(payoff, other);
        const shifted = calendarOf(other.process, moved, indices);
        const again = solved?.again(held, shifted);
        const claim = again?.rule.claim ?? optionClaim(held, shifted, !!learned.rule.claim.missed);
        return settled(held, other, { ...(again ?? learned), claim, calendar: shifted });
      },
      *gap(dualEffort) {
        const gap = yield* dualGap(learned.rule, context.process, times, dualEffort);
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
