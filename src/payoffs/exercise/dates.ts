// Chooses the dates on which an American option may be exercised, and estimates what they leave
// out.
import { equalDates, mergeDates } from '../../base/grid.js';
import { foresee } from '../../base/pace.js';
import { max, multiply, subtract } from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import type { Snapshot } from './claim.js';
import {
  type Calendar,
  convexSlopes,
  forwardFloor,
  type Option,
  paysCash,
  underlyings,
} from './option.js';

// The share of the value that exercise on dates alone is meant to cost. Eleven options then came
// out 0.02% to 0.16% below their values by finite differences.
const TOLERATED_LOSS = 0.0006;
/** The same where `lostByDates` is added back, which leaves an error of a higher order. */
const LOSS_MADE_UP = 0.002;
/** Limits. Longstaff and Schwartz's put is worth 0.13% less on 64 dates than on 256. */
const FEWEST_DATES = 64;
export const MOST_DATES = 1024;
// For a model whose carry is not known. A put under an `sde` gained nothing from 1,024, to 0.2%.
const BLIND_DATES = 256;
/** A call is exercised this share of a dividend's time before the spot drops. */
export const DIVIDEND_LEAD = 1e-6;
/** Deciding whether a date is worthwhile is about as slow as tracing this many nodes. */
const OPERATIONS_A_DATE = 8;
/** A carry that is less than this share of a price is rounding. */
const ROUNDING = 1e-14;

/**
 * The most that it can cost, on average and in today's money, to put off exercise from one time to
 * another: the carry on the strike and the assets. It is known for a convex payoff on prices.
 */
function waitingCost(
  option: Option,
  from: number,
  to: number,
  withCash = true,
): number | undefined {
  const slopes = convexSlopes(option);
  if (!slopes || !option.forwardMoments) return undefined;
  const { assets } = option.forwardMoments;
  const { discount } = assets[0].market;
  const owed = option.type === 'call' ? -option.strike : option.strike;
  const dividends = slopes.map((slope, i) => Math.max(slope, 0) * assets[i].cash(from, to));
  const cash = withCash ? dividends.reduce((total, each) => total + each) : 0;
  const costs = slopes.map((slope, i) => {
    const worth = (time: number): number => discount(time) * assets[i].growth(0, time);
    const lost = worth(from) - worth(to);
    return Math.abs(lost) < ROUNDING * worth(from) ? 0 : slope * assets[i].market.spot * lost;
  });
  costs.push(owed * (discount(from) - discount(to)) + cash * discount(to));
  return costs.reduce((total, cost) => total + Math.max(cost, 0), 0);
}

/** Drops a date if waiting for the next costs nothing in any state, as for a call with no dividend. */
export function worthwhileDates(option: Option, dates: readonly number[]): number[] {
  foresee(OPERATIONS_A_DATE * dates.length);
  return dates.filter(
    (date, i) => i === dates.length - 1 || waitingCost(option, date, dates[i + 1]) !== 0,
  );
}

/**
 * Dates h apart lose about 0.15 c h, where c is the rate at which waiting costs. That is set against
 * the value at the money, which grows as σ√T until it nears that of the perpetual option.
 */
export function dateCount(option: Option, maturity: number, madeUpFor: boolean): number {
  const parts = [0, ...equalDates(maturity, FEWEST_DATES)];
  const cost = FEWEST_DATES * (costOfDates(option, parts) ?? Number.NaN);
  if (!option.forwardMoments || Number.isNaN(cost)) return BLIND_DATES;
  const { assets, start } = option.forwardMoments;
  const size = Math.max(Math.abs(option.strike), Math.abs(option.level(start) as number));
  const variance = Math.min(
    ...option.weights.map((_, i) => assets[i].variance(0, maturity, start) as number),
  );
  const value = size * Math.min(0.35 * Math.sqrt(variance), (0.18 * variance * size) / cost);
  const count = Math.ceil((0.15 * cost) / ((madeUpFor ? LOSS_MADE_UP : TOLERATED_LOSS) * value));
  return count > FEWEST_DATES ? Math.min(count, MOST_DATES) : FEWEST_DATES;
}

/** Dates that stand for exercise at any time: today, equal steps, and both sides of each dividend. */
export function anyTimeDates(option: Option, maturity: number, count: number): number[] {
  const dividends = underlyings(option).flatMap(({ market }) => market.cashDividends);
  const sides = dividends.flatMap(({ time }) => [time * (1 - DIVIDEND_LEAD), time]);
  return mergeDates(maturity, [...equalDates(maturity, count), ...sides]);
}

/** The most that exercise at any time can add to exercise on the dates of `anyTimeDates`, if known. */
export function costOfDates(option: Option, dates: readonly number[]): number | undefined {
  let most = waitingCost(option, 0, 0, false);
  for (let i = 1; most !== undefined && i < dates.length; i++) {
    most = Math.max(most, waitingCost(option, dates[i - 1], dates[i], false) ?? 0);
  }
  return most;
}

/**
 * What is lost on a path that is exercised on a date, for want of exercise between the dates. To stop
 * a distance d past the boundary loses c d²/σ², where c is the rate at which waiting costs. The best
 * rule centres d on zero, and a Gaussian walk's overshoot has the variance σ²h/4 (Siegmund 1979). So
 * the loss is a quarter of the cost of waiting one date, with an error of order h√h.
 */
export function lostByDates(
  option: Option,
  { times, indices, discount }: Calendar,
  date: number,
  { time, state, paid }: Snapshot,
): Value {
  if (time === 0 || date === indices.length - 1) return 0;
  if (!option.forwardMoments || !convexSlopes(option)) return 0;
  const next = times[indices[date + 1]];
  // Beside a dividend the date itself is the best time.
  if (paysCash(option, time * (1 - DIVIDEND_LEAD), next)) return 0;
  const waited = multiply(forwardFloor(option, state, time, next), discount(next));
  return multiply(max(subtract(paid, waited), 0), 1 / 4);
}
