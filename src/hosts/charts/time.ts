// Times as a job gives them: dates where it has a `today`, and years where it has none.
import { DAY_MS, DAYS_A_YEAR, daysOf, isoOf } from '../../base/dates/days.js';
import { figure, linear } from './style.js';

export function timeLabel(time: number, today: string | undefined): string {
  if (today === undefined) return figure(time);
  // Half a second keeps a midnight that was rounded down on its own day.
  return isoOf(daysOf(today) + time * DAYS_A_YEAR + 500 / DAY_MS).slice(0, 10);
}

/** The encoding of the field `time`, and what to put in that field for a number of years. */
export function timeAxis(today: string | undefined, horizon: number) {
  if (today === undefined) {
    return { x: linear('Years', { nice: false })('time'), place: (time: number) => time };
  }
  const axis = { format: horizon < 0.75 ? '%-d %b %Y' : '%b %Y' };
  const scale = { type: 'utc' as const };
  return {
    x: { field: 'time', type: 'temporal' as const, title: null, scale, axis },
    place: (time: number) => (daysOf(today) + time * DAYS_A_YEAR) * DAY_MS,
  };
}
