// An option on the average A of past and future fixings, all weighted equally. A call pays (A - K)⁺,
// or with a floating strike (S - A)⁺.
import * as v from 'valibot';
import { invalid, unsupported } from '../base/errors.js';
import { finite, list, oneOf, record } from '../base/fields.js';
import { indexOf, lastAtOrBefore } from '../base/grid.js';
import { average, logAverage } from '../models/paths/bridge.js';
import type { Path } from '../models/paths/path.js';
import { add, divide, exp, multiplyAdd, subtract, sum } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import { type Context, type Contract, PLAIN_TERMS, type Sum } from './contract.js';
import { byParity } from './parity.js';
import {
  checkLevel,
  datesOf,
  fixedOrFloating,
  optionType,
  paidOn,
  payoffFields,
  scheduleSchema,
  signOf,
  stretch,
} from './terms.js';

export const asianSchema = record({
  kind: v.literal('asian'),
  type: optionType,
  strike: fixedOrFloating,
  average: oneOf('arithmetic', 'geometric'),
  fixings: scheduleSchema,
  pastFixings: v.optional(list(finite)),
  ...payoffFields,
});

export type Asian = v.InferOutput<typeof asianSchema>;

function check(payoff: Asian, context: Context): void {
  const { fixings, pastFixings = [] } = payoff;
  const { field, process } = context;
  checkLevel(context, 'strike', payoff.strike, 'at least 0');
  const least = payoff.average === 'geometric' ? 'above 0' : 'at least 0';
  for (const [i, fixing] of pastFixings.entries())
    checkLevel(context, `pastFixings[${i}]`, fixing, least);
  if (payoff.average === 'geometric' && !process.positive) {
    throw unsupported(
      `${field}.average`,
      'cannot be geometric when the underlying may not be positive: use arithmetic',
    );
  }
  if (fixings === 'continuous' && pastFixings.length > 0) {
    throw unsupported(
      `${field}.pastFixings`,
      'have no weight against a continuous average: give fixings as a count or a list',
    );
  }
  if (typeof fixings === 'object' && fixings.length + pastFixings.length === 0) {
    throw invalid(`${field}.fixings`, 'must hold a time when there are no pastFixings');
  }
}

/** Past fixings of an arithmetic average only move the strike, which a geometric one would blur. */
function geometricProxy({
  average,
  fixings,
  pastFixings = [],
  strike,
}: Asian): Partial<Asian> | undefined {
  const count = typeof fixings === 'object' ? fixings.length : fixings;
  if (count === 0) return undefined;
  if (average === 'geometric' || count === 'continuous') return { average: 'geometric' };
  if (strike === 'floating')
    return { average: 'geometric', pastFixings: pastFixings.filter((past) => past > 0) };
  const owed = pastFixings.reduce((rest, past) => rest + strike - past, 0);
  return { average: 'geometric', pastFixings: [], strike: Math.max(0, strike + owed / count) };
}

export function asian(payoff: Asian, context: Context): Contract<Asian> {
  check(payoff, context);
  const { type, strike, fixings, maturity, pastFixings = [] } = payoff;
  const geometric = payoff.average === 'geometric';
  const continuous = fixings === 'continuous' && maturity > 0;
  const dates =
    fixings === 'continuous' && !continuous
      ? [0]
      : datesOf(fixings, maturity, `${context.field}.fixings`);

  const discreteMean = (path: Path): Value => {
    let total: Value = pastFixings.reduce(
      (sum, past) => sum + (geometric ? Math.log(past) : past),
      0,
    );
    for (const date of dates) {
      const index = indexOf(path.times, date);
      total = add(total, geometric ? path.logSpot(index) : path.spot(index));
    }
    return divide(total, pastFixings.length + dates.length);
  };

  const continuousMean = (path: Path): Value => {
    let total: Value = 0;
    for (let step = 0, last = indexOf(path.times, maturity); step < last; step++) {
      const weight = (path.times[step + 1] - path.times[step]) / maturity;
      total = multiplyAdd((geometric ? logAverage : average)(path, step), weight, total);
    }
    return total;
  };

  // One fixing of n enters a geometric average as S^(1/n), whose moments last far longer.
  const lastFixing = continuous ? maturity : dates.at(-1);
  const averageUnboundedAt = geometric && dates.length !== 1 ? undefined : lastFixing;
  const unboundedAt = {
    call: strike === 'floating' ? maturity : averageUnboundedAt,
    put: strike === 'floating' ? averageUnboundedAt : undefined,
  };
  const watch = geometric ? 'log-average' : 'average';

  const shareToCome = (time: number): number => {
    if (continuous) return 1 - time / maturity;
    const fixed = time < dates[0] ? 0 : Math.min(dates.length, lastAtOrBefore(dates, time) + 1);
    return (dates.length - fixed) / (dates.length + pastFixings.length);
  };

  const { means } = context.process;
  const parity = (): Contract => {
    const total = sum([...pastFixings, ...dates.map((date) => means?.(date)[0] ?? 0)]);
    const forward = subtract(divide(total, pastFixings.length + dates.length), Number(strike));
    return byParity(
      asian({ ...payoff, type: 'put' }, context),
      1,
      forward,
      payoff.paidAt ?? maturity,
    );
  };
  const hasParity = means && type === 'call' && strike !== 'floating' && !geometric && !continuous;

  const asSum = (): Sum => {
    const share = signOf(type) / (pastFixings.length + dates.length);
    const weight = strike === 'floating' ? -share : share;
    const terms = dates.map((time) => ({ time, asset: 0, weight }));
    if (strike === 'floating') terms.push({ time: maturity, asset: 0, weight: signOf(type) });
    const owed = strike === 'floating' ? 0 : signOf(type) * strike;
    const fixed = pastFixings.reduce((total, past) => total + weight * past, 0);
    return { terms, strike: owed - fixed, paidAt: payoff.paidAt ?? maturity };
  };

  return {
    dates,
    ...PLAIN_TERMS,
    stretched: (factor) => ({ fixings: stretch(fixings, factor) }),
    discontinuous: false,
    ways: 'one',
    proxy: { type, strike },
    geometricProxy: geometricProxy(payoff),
    exposure: (time) => (strike === 'floating' ? 1 - shareToCome(time) : shareToCome(time)),
    watch: continuous ? watch : undefined,
    unboundedAt: unboundedAt[type],
    parity: hasParity ? parity : undefined,
    sum: geometric || continuous ? undefined : asSum,
    trace(path) {
      const mean = continuous ? continuousMean(path) : discreteMean(path);
      return paidOn(geometric ? exp(mean) : mean, path, payoff);
    },
  };
}
