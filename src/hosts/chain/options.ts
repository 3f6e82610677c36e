// What a caller may tell `readChain`. Each option but `maturity` overrides what the file says.
import * as v from 'valibot';
import { dateOrTimestamp, todayField } from '../../base/dates/fields.js';
import { PathwiseError } from '../../base/errors.js';
import { flag, oneOf, positive, record } from '../../base/fields.js';
import { shortened } from '../../base/shortened.js';

/** `null` keeps a column from being taken for that field. */
const header = v.optional(v.nullable(v.string('the header of a column, or null')));

const columnsSchema = record({
  maturity: header,
  years: header,
  days: header,
  strike: header,
  type: header,
  symbol: header,
  bid: header,
  ask: header,
  price: header,
  last: header,
  volatility: header,
  weight: header,
  exercise: header,
  spot: header,
  today: header,
  underlying: header,
});

export const optionsSchema = record({
  ...todayField,
  spot: v.optional(positive),
  maturity: v.optional(v.union([positive, dateOrTimestamp], 'a number of years or a date')),
  exercise: v.optional(oneOf('european', 'american')),
  columns: v.optional(columnsSchema, {}),
  decimal: v.optional(v.picklist(['.', ','], '"." or ","')),
  dateOrder: v.optional(oneOf('day-first', 'month-first')),
  percent: v.optional(flag),
});

export type ChainOptions = v.InferInput<typeof optionsSchema>;
export type Options = v.InferOutput<typeof optionsSchema>;
export type Field = keyof Options['columns'];

/** Text from a file, made short and harmless for a message. */
export function quoted(text: string): string {
  return JSON.stringify(shortened(text, 40).replace(/[\p{Cc}\p{Cf}]/gu, ' '));
}

/** For what the file leaves open, and an option settles. */
export function needs(option: keyof Options, because: string): PathwiseError {
  const path = `options.${option}`;
  return new PathwiseError('INVALID_INPUT', `${path} is needed: ${because}`, path);
}
