// Business days. The named calendars hold from 1999 on. A closure that is announced after this
// release is not in them.
import { remembered } from '../remembered.js';
import { civilOf, dayOf, daysOf, onOrAfter, weekdayOf } from './days.js';

export type IsOpen = (days: number) => boolean;

const [SUNDAY, MONDAY, THURSDAY, SATURDAY] = [0, 1, 4, 6];

/** Western Easter Sunday, by the anonymous Gregorian algorithm. */
function easter(year: number): number {
  const { floor } = Math;
  const [golden, century, rest] = [year % 19, floor(year / 100), year % 100];
  const lunar = floor((century - floor((century + 8) / 25) + 1) / 3);
  const fullMoon = (19 * golden + century - floor(century / 4) - lunar + 15) % 30;
  const toSunday = (32 + 2 * (century % 4) + 2 * floor(rest / 4) - fullMoon - (rest % 4)) % 7;
  const late = floor((golden + 11 * fullMoon + 22 * toSunday) / 451);
  return dayOf(year, 3, 22 + fullMoon + toSunday - 7 * late);
}

/** A holiday on a Saturday is taken on the Friday, and one on a Sunday on the Monday. */
function observed(days: number): number {
  const weekday = weekdayOf(days);
  return days + Number(weekday === SUNDAY) - Number(weekday === SATURDAY);
}

/** The attacks of 11 September, hurricane Sandy, and days of mourning for four presidents. */
const NYSE_CLOSURES = [
  ...['2001-09-11', '2001-09-12', '2001-09-13', '2001-09-14', '2012-10-29', '2012-10-30'],
  ...['2004-06-11', '2007-01-02', '2018-12-05', '2025-01-09'],
];

function nyseHolidays(year: number): number[] {
  const newYear = dayOf(year, 1, 1);
  return [
    // The last day of a year stays open, even before a New Year's Day on a Saturday.
    Math.max(newYear, observed(newYear)),
    onOrAfter(MONDAY, dayOf(year, 1, 15)), // Martin Luther King Day
    onOrAfter(MONDAY, dayOf(year, 2, 15)), // Washington's Birthday
    easter(year) - 2,
    onOrAfter(MONDAY, dayOf(year, 5, 25)), // Memorial Day
    ...(year >= 2022 ? [observed(dayOf(year, 6, 19))] : []), // Juneteenth
    observed(dayOf(year, 7, 4)),
    onOrAfter(MONDAY, dayOf(year, 9, 1)), // Labor Day
    onOrAfter(THURSDAY, dayOf(year, 11, 22)), // Thanksgiving
    observed(dayOf(year, 12, 25)),
    ...NYSE_CLOSURES.map(daysOf),
  ];
}

function targetHolidays(year: number): number[] {
  const since2000 = [easter(year) - 2, easter(year) + 1, dayOf(year, 5, 1), dayOf(year, 12, 26)];
  return [
    dayOf(year, 1, 1),
    dayOf(year, 12, 25),
    ...(year >= 2000 ? since2000 : []),
    ...['1999-12-31', '2001-12-31'].map(daysOf),
  ];
}

const HOLIDAYS = { NYSE: nyseHolidays, TARGET: targetHolidays };

export type Calendar = keyof typeof HOLIDAYS | { holidays: readonly string[] };

function isWeekday(days: number): boolean {
  return weekdayOf(days) !== SATURDAY && weekdayOf(days) !== SUNDAY;
}

export function openDays(calendar: Calendar = { holidays: [] }): IsOpen {
  if (typeof calendar === 'object') {
    const closed = new Set(calendar.holidays.map(daysOf));
    return (days) => isWeekday(days) && !closed.has(days);
  }
  const closedIn = remembered((year) => new Set(HOLIDAYS[calendar](year)));
  return (days) => isWeekday(days) && !closedIn(civilOf(days).year).has(days);
}
