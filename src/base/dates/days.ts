// A date is a count of days from 1970-01-01 in UTC, with a fraction for the time of day. Nothing here
// reads the clock or the machine's time zone.

export const DAY_MS = 86_400_000;
export const DAYS_A_YEAR = 365;

export const ISO_DATE = /^\d{4}-\d\d-\d\d$/;
export const ISO_DATE_OR_TIMESTAMP =
  /^\d{4}-\d\d-\d\d(T\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d:\d\d))?$/;

export interface CivilDate {
  year: number;
  /** From 1. */
  month: number;
  day: number;
}

/** A month or a day past its end runs on into the next. */
export function dayOf(year: number, month: number, day: number): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / DAY_MS;
}

export function civilOf(days: number): CivilDate {
  const date = new Date(days * DAY_MS);
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}

/** From 0 for Sunday. */
export function weekdayOf(days: number): number {
  return (((days + 4) % 7) + 7) % 7;
}

/** The first date from `days` on that falls on this weekday. */
export function onOrAfter(weekday: number, days: number): number {
  return days + ((weekday - weekdayOf(days) + 7) % 7);
}

/** A date, or a timestamp in UTC where there is a time of day. */
export function isoOf(days: number): string {
  const text = new Date(Math.round(days * DAY_MS)).toISOString();
  return text.replace('T00:00:00.000Z', '').replace('.000Z', 'Z');
}

/** NaN for any other spelling, and for a day that does not exist, such as 30 February. */
export function daysOf(iso: string): number {
  if (!ISO_DATE_OR_TIMESTAMP.test(iso)) return NaN;
  const [year, month, day] = iso.slice(0, 10).split('-').map(Number);
  return civilOf(dayOf(year, month, day)).month === month ? Date.parse(iso) / DAY_MS : NaN;
}

/** The same day of a later month, or its last day if it is shorter. */
export function addMonths(days: number, months: number): number {
  const { year, month, day } = civilOf(days);
  return Math.min(dayOf(year, month + months, day), dayOf(year, month + months + 1, 0));
}

/** Actual/365. The midnight that opened today counts as now, so today's date is never in the past. */
export function yearsFrom(today: number, days: number): number {
  return days === Math.floor(today) ? 0 : (days - today) / DAYS_A_YEAR;
}

/** The date that `yearsFrom` gave a time for. */
export function dateAt(today: string, time: number): string {
  return isoOf(daysOf(today) + time * DAYS_A_YEAR);
}
