// The dates of a term sheet's rule, such as "every three months, modified following".
import { type Calendar, type IsOpen, openDays } from './calendars.js';
import { addMonths, civilOf, daysOf } from './days.js';

export const ROLLS = ['modified-following', 'following', 'preceding', 'none'] as const;
export const PERIOD = /^(business-day|[1-9]\d{0,3}[DWMY])$/;

export type Period = 'business-day' | `${number}${'D' | 'W' | 'M' | 'Y'}`;

export interface Rule {
  from: string;
  to: string;
  every: Period;
  calendar?: Calendar;
  roll?: (typeof ROLLS)[number];
}

function rolled(days: number, roll: Rule['roll'], isOpen: IsOpen): number {
  const nextOpen = (step: 1 | -1): number => {
    let open = days;
    while (!isOpen(open)) open += step;
    return open;
  };
  if (roll === 'none') return days;
  if (roll === 'preceding') return nextOpen(-1);
  const following = nextOpen(1);
  const staysInMonth = civilOf(following).month === civilOf(days).month;
  return roll === 'following' || staysInMonth ? following : nextOpen(-1);
}

/** Each date is counted from the first, so that a short month does not shorten those after it. */
function advance(from: number, every: Period, periods: number): number {
  const count = periods * Number.parseInt(every, 10);
  if (every.endsWith('D')) return from + count;
  if (every.endsWith('W')) return from + 7 * count;
  return addMonths(from, every.endsWith('M') ? count : 12 * count);
}

/** In order and each once. Both ends are included, so the last period may be a short one. */
export function* daysOfRule({ every, calendar, roll, ...ends }: Rule): Generator<number> {
  const [from, to] = [ends.from, ends.to].map(daysOf);
  const isOpen = openDays(calendar);
  if (every === 'business-day') {
    for (let days = from; days <= to; days++) if (isOpen(days)) yield days;
    return;
  }
  for (let periods = 0, due = -Infinity, last = -Infinity; due < to; periods++) {
    due = Math.min(advance(from, every, periods), to);
    const days = rolled(due, roll, isOpen);
    if (days > last) yield days;
    last = days;
  }
}
