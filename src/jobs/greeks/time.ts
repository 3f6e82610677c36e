// Moves in time. The payoff's dates stretch with its maturity, while dividends and the knots of
// curves keep theirs. The grid follows both, linearly in between, and keeps its number of steps.

import { indexOf, isAfter } from '../../base/grid.js';
import { withDividendDates } from '../../models/fields.js';
import { DIVIDEND_LEAD } from '../../payoffs/exercise/dates.js';
import type { ValidPayoff } from '../../payoffs/index.js';
import type { Position } from '../pricing/book.js';
import type { Plan } from '../pricing/plan.js';
import type { Parameter, Variant } from './scenario.js';

/** A maturity of zero is measured against this many years. */
const INSTANT = 0.01;
/** An American option's last chance before a dividend is within this share of its date. */
const JUST_BEFORE = 2 * DIVIDEND_LEAD;
const NEVER = Number.POSITIVE_INFINITY;

function stretched({ payoff, contract }: Position, factor: number, maturity: number): ValidPayoff {
  const paidAt = payoff.paidAt && Math.max(payoff.paidAt * factor, maturity);
  return { ...payoff, ...contract.stretched(factor), maturity, paidAt: paidAt || undefined };
}

/** Where in the grid these dates are, of those that it holds. */
export function placesOf(times: readonly number[], dates: readonly number[]): Set<number> {
  const held = dates.filter((date) => !isAfter(date, times[indexOf(times, date)]));
  return new Set(held.map((date) => indexOf(times, date)));
}

/** The places of the payoff's own dates. Exercise at any time has none but the maturity. */
export function scheduleOf({ times, positions }: Plan): Set<number> {
  const [{ payoff, contract }] = positions;
  return placesOf(times, [0, payoff.maturity, ...(contract.anyTime ? [] : contract.dates)]);
}

/** The places of the dividends, and of the last chances to exercise before them. */
export function dividendPlaces({ process, times }: Plan, but?: ReadonlySet<number>): number[] {
  const dividendDates = process.cashDividends.map(({ time }) => time);
  const places = [...placesOf(times, dividendDates)].filter((place) => !but?.has(place));
  return places.flatMap((place) =>
    times[place - 1] >= times[place] * (1 - JUST_BEFORE) ? [place - 1, place] : [place],
  );
}

/** The grid with some places moved to new dates, which must keep their order. */
export function warped(times: readonly number[], anchors: ReadonlyMap<number, number>): number[] {
  const result = [0];
  let from = 0;
  for (const [to, date] of [...anchors].sort(([a], [b]) => a - b)) {
    if (to === 0) continue;
    const slope = (date - result[from]) / (times[to] - times[from]);
    for (let i = from + 1; i < to; i++)
      result.push(result[from] + slope * (times[i] - times[from]));
    result.push(date);
    from = to;
  }
  return result;
}

/** The nearest scheduled dates on either side of each place. */
function neighboursIn(
  times: readonly number[],
  schedule: ReadonlySet<number>,
): (place: number) => [number, number] {
  const dates = [...schedule].sort((a, b) => a - b).map((place) => times[place]);
  return (place) => {
    const before = indexOf(dates, times[place]);
    return [dates[before], dates[before + 1] ?? NEVER];
  };
}

export function maturity(plan: Plan): Parameter {
  const { model, process, times } = plan;
  const [position] = plan.positions;
  const level = position.payoff.maturity;
  if (level === 0) {
    const move = (offset: number): Variant => ({
      model,
      payoff: stretched(position, 1, offset),
      times,
    });
    return { role: 'maturity', level, scale: INSTANT, range: [0, NEVER], weight: -1, move };
  }

  const schedule = scheduleOf(plan);
  const around = neighboursIn(times, schedule);
  const isFree = (place: number): boolean => !schedule.has(place);
  // A dividend on a date of the payoff moves with it, and so does the last chance before it.
  const fixed = process.regularity.branchesOnTime
    ? [...times.keys()]
    : dividendPlaces(plan, schedule);
  const fixtures = fixed.filter(isFree);
  const modelDates = process.dates(['extreme']);
  const knots = [...placesOf(times, modelDates)].filter(isFree);

  // No date of the payoff may pass a dividend, nor the maturity a knot.
  let [least, most] = [-level, NEVER];
  for (const place of fixtures) {
    const [before, after] = around(place);
    least = Math.max(least, level * (times[place] / after - 1));
    most = Math.min(most, level * (times[place] / before - 1));
  }
  for (const date of modelDates) {
    if (isAfter(level, date)) least = Math.max(least, date - level);
    else most = Math.min(most, Math.max(0, date - level));
  }

  const move = (offset: number): Variant => {
    const factor = 1 + offset / level;
    const anchors = new Map([...schedule].map((place) => [place, times[place] * factor]));
    for (const place of [...fixtures, ...knots]) {
      const [before, after] = around(place);
      const inOrder = before * factor < times[place] && times[place] < after * factor;
      if (inOrder) anchors.set(place, times[place]);
    }
    // A control of the user's may have made the grid longer than the payoff.
    const last = times.length - 1;
    if (!anchors.has(last)) anchors.set(last, times[last] * Math.max(1, factor));
    const isScheduled = (time: number): boolean =>
      [...placesOf(times, [time])].some((place) => schedule.has(place));
    return {
      // A dividend on one of the payoff's dates comes before it, and moves along to stay there.
      model: withDividendDates(model, (time) => (isScheduled(time) ? time * factor : time)),
      payoff: stretched(position, factor, level * factor),
      times: warped(times, anchors),
    };
  };
  return { role: 'maturity', level, scale: level, range: [least, most], weight: -1, move };
}

/** The date of a dividend or a knot. If the grid holds it, the grid moves with it. */
export function datedField(plan: Plan, date: number, move: Parameter['move']): Parameter {
  const { times } = plan;
  const schedule = scheduleOf(plan);
  const [place] = placesOf(times, [date]);
  const parameter = { role: 'other', level: date, scale: date || 1 } as const;
  if (place === undefined) {
    const end = times[times.length - 1];
    return { ...parameter, range: date > end ? [end - date, NEVER] : [-date, end - date], move };
  }
  if (schedule.has(place)) return { ...parameter, range: [0, 0], move };

  const along = (time: number): boolean => time <= times[place] && time >= date * (1 - JUST_BEFORE);
  const first = times.findIndex(along);
  return {
    ...parameter,
    range: [times[first - 1] - times[first], (times[place + 1] ?? NEVER) - date],
    move: (offset) => ({
      ...move(offset),
      times: times.map((time) => (along(time) ? time + offset : time)),
    }),
  };
}
