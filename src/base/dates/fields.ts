// The fields that take dates. Each gives years from today, so nothing that reads a checked job ever
// meets a date. `today` reaches them in the configuration of the schema that holds them.
import * as v from 'valibot';
import { list, MAX_DATES, MAX_STEPS, nonNegative, oneOf, record, WITHIN_LIMIT } from '../fields.js';
import { pace } from '../pace.js';
import { parse } from '../parse.js';
import { daysOf, ISO_DATE, ISO_DATE_OR_TIMESTAMP, isoOf, yearsFrom } from './days.js';
import { daysOfRule, PERIOD, type Period, ROLLS, type Rule } from './schedule.js';

/** Years from today, an ISO date, or a timestamp with an offset. */
export type Time = number | string;

export type TimeSchema = v.GenericSchema<Time, number>;

interface Reading extends v.Config<v.BaseIssue<unknown>> {
  /** In days. */
  today?: number;
  /** How many dates the job's rules have made so far. A few words can ask for very many. */
  datesMade?: number;
}

function spelt(pattern: RegExp, message: string): v.GenericSchema<string> {
  return v.pipe(
    v.string(message),
    v.regex(pattern, message),
    v.check((text) => !Number.isNaN(daysOf(text)), 'a date that exists'),
  );
}

export const date = spelt(ISO_DATE, 'a date written as YYYY-MM-DD');
export const dateOrTimestamp = spelt(
  ISO_DATE_OR_TIMESTAMP,
  'a date written as YYYY-MM-DD, or a timestamp with an offset such as 2027-03-02T16:00-05:00',
);

export const todayField = { today: v.optional(dateOrTimestamp) };

const NO_TODAY = 'given in years, unless the job has a `today` to count dates from';

function timeOf(years: v.GenericSchema<number>, mayBePast: boolean): TimeSchema {
  const counted = v.rawTransform<string, number>(({ dataset, config, addIssue }) => {
    const { today } = config as Reading;
    const time = yearsFrom(today ?? NaN, daysOf(dataset.value));
    if (today === undefined) addIssue({ message: NO_TODAY });
    else if (time < 0 && !mayBePast) addIssue({ message: `today, ${isoOf(today)}, or later` });
    return time;
  });
  return v.union(
    [years, v.pipe(dateOrTimestamp, counted)],
    'a finite number, or a date written as YYYY-MM-DD',
  );
}

/** Today or later. */
export const time = timeOf(nonNegative, false);

export const laterTime: TimeSchema = v.pipe(time, v.gtValue(0, 'above 0'));

/** A date before today gives a negative time, which the reader of the field must deal with. */
export const pastOrFutureTime = timeOf(nonNegative, true);

const MAX_HOLIDAYS = 5000;
const EVERY = '"business-day", or a count of D, W, M or Y such as "3M"';

const rule = record({
  from: date,
  to: date,
  every: v.pipe(v.string(EVERY), v.regex(PERIOD, EVERY)) as v.GenericSchema<Period>,
  calendar: v.optional(
    v.union(
      [oneOf('NYSE', 'TARGET'), record({ holidays: list(date, 0, MAX_HOLIDAYS) })],
      'NYSE, TARGET or { holidays }',
    ),
  ),
  roll: v.optional(oneOf(...ROLLS)),
});

function ruleOf(): v.GenericSchema<Rule, number[]> {
  const counted = v.rawTransform<v.InferOutput<typeof rule>, number[]>((context) => {
    const { value } = context.dataset;
    const reading = context.config as Reading;
    const { today, datesMade = 0 } = reading;
    const refuse = (key: 'from' | 'to', message: string): never => {
      const at = { type: 'object', origin: 'value', input: value, key, value: value[key] } as const;
      context.addIssue({ message, input: value[key], path: [at] });
      return context.NEVER;
    };
    if (today === undefined) return refuse('from', 'in a job that has a `today` to count it from');
    if (value.to < value.from) return refuse('to', `on or after from, ${value.from}`);
    const times: number[] = [];
    for (const days of daysOfRule(value)) {
      pace(1);
      if (times.push(yearsFrom(today, days)) > MAX_STEPS)
        return refuse('to', `${WITHIN_LIMIT} ${MAX_STEPS} dates`);
    }
    reading.datesMade = datesMade + times.length;
    if (reading.datesMade > MAX_DATES)
      return refuse('to', `${WITHIN_LIMIT} ${MAX_DATES} dates in all`);
    if (times.length === 0) return refuse('to', 'late enough for there to be a business day');
    return times;
  });
  return v.pipe(rule, counted);
}

/** The times of `{ from, to, every }`, some of which may be past. */
export const timesByRule = ruleOf();

/** Like `parse`, and counts the input's dates from its own `today`. */
export function parseDated<Schema extends v.GenericSchema>(
  schema: Schema,
  input: unknown,
): v.InferOutput<Schema> {
  const today = (input as { today?: unknown } | undefined)?.today;
  if (today === undefined) return parse(schema, input);
  const reading: Reading = { today: daysOf(parse(dateOrTimestamp, today, 'today')) };
  return parse(v.config(schema, reading), input);
}
