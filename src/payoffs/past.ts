// The fixings of a job's `history`. A date before today is a negative time.
import * as v from 'valibot';
import { dateAt, daysOf, yearsFrom } from '../base/dates/days.js';
import { date } from '../base/dates/fields.js';
import { invalid } from '../base/errors.js';
import { finite } from '../base/fields.js';
import type { Process } from '../models/process.js';

export const historyField = {
  history: v.optional(v.record(date, v.record(v.string(), finite, 'an object'), 'an object')),
};

export interface Past {
  /** Those of the history that are before today, in order. */
  times: readonly number[];
  /** Of one of the model's states. NaN where there is none. */
  fixing(time: number, state: number): number;
  missing(time: number, state: number): Error;
}

export function pastOf(
  today: string,
  history: Record<string, Record<string, number>>,
  { names }: Process,
): Past {
  const dayAt = (time: number): string => dateAt(today, time).slice(0, 10);
  const times = Object.keys(history).map((day) => yearsFrom(daysOf(today), daysOf(day)));
  return {
    times: times.filter((time) => time < 0).sort((a, b) => a - b),
    fixing(time, state) {
      const fixings = history[dayAt(time)] ?? {};
      const name = [names[state], `S[${state}]`].find((key) => Object.hasOwn(fixings, key));
      return name === undefined ? Number.NaN : fixings[name];
    },
    missing: (time, state) =>
      invalid('history', `needs the fixing of ${names[state]} on ${dayAt(time)}`),
  };
}
