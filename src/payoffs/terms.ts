// The terms that several payoffs share.
import * as v from 'valibot';
import { pastOrFutureTime, timesByRule } from '../base/dates/fields.js';
import { invalid } from '../base/errors.js';
import { finite, list, MAX_STEPS, oneOf, whole } from '../base/fields.js';
import { equalDates, indexOf, isAfter } from '../base/grid.js';
import type { Path } from '../models/paths/path.js';
import { max, multiply, subtract } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { Context } from './contract.js';

export const payoffFields = {
  maturity: pastOrFutureTime,
  paidAt: v.optional(pastOrFutureTime),
  quantity: v.optional(finite, 1),
};

export const optionType = oneOf('call', 'put');
export type OptionType = v.InferOutput<typeof optionType>;

export function signOf(type: OptionType): 1 | -1 {
  return type === 'call' ? 1 : -1;
}

export const fixedOrFloating = v.union(
  [finite, v.literal('floating')],
  'a finite number or "floating"',
);

/** A count n, for the times T/n, 2T/n … T, or a list of times. */
export const datesSchema = v.union(
  [whole(1, MAX_STEPS), list(pastOrFutureTime), timesByRule],
  'a count, a list of times or { from, to, every }',
);

export const scheduleSchema = v.union(
  [whole(1, MAX_STEPS), list(pastOrFutureTime), timesByRule, v.literal('continuous')],
  'a count, a list of times, { from, to, every } or "continuous"',
);

export type GivenSchedule = v.InferInput<typeof scheduleSchema>;
export type Schedule = v.InferOutput<typeof scheduleSchema>;

export function checkByMaturity(time: number, maturity: number, field: string): void {
  if (time < 0) throw invalid(field, 'must not be before today');
  if (!isAfter(time, maturity)) return;
  throw invalid(field, `must be between 0 and the maturity, ${maturity}, received ${time}`);
}

/** The dates of a schedule, in order. A continuous one has none. */
export function datesOf(schedule: Schedule, maturity: number, field: string): number[] {
  if (schedule === 'continuous') return [];
  if (typeof schedule === 'number') return equalDates(maturity, schedule);
  const late = schedule.findIndex((time) => time < 0 || isAfter(time, maturity));
  if (late >= 0) checkByMaturity(schedule[late], maturity, `${field}[${late}]`);
  return schedule.map((time) => Math.min(time, maturity)).sort((a, b) => a - b);
}

/** A count of dates follows the maturity by itself. */
export function stretch<Given extends Schedule | undefined>(
  schedule: Given,
  factor: number,
): Given {
  return (typeof schedule === 'object' ? schedule.map((time) => time * factor) : schedule) as Given;
}

/** A level that a price is compared with cannot be negative, and some cannot be zero. */
export function checkLevel(
  { process, field }: Context,
  name: string,
  level: unknown,
  least: 'at least 0' | 'above 0',
): void {
  if (!process.positive || typeof level !== 'number') return;
  if (level < 0 || (level === 0 && least === 'above 0')) {
    throw invalid(`${field}.${name}`, `must be ${least}, received ${level}`);
  }
}

export type PaymentTerms = { maturity: number; paidAt?: number };
type StruckTerms = PaymentTerms & { type: OptionType; strike: number | 'floating' };

/** Today's value of 1 that falls due at maturity. */
export function paymentDiscount(
  path: Pick<Path, 'discount'>,
  { maturity, paidAt }: PaymentTerms,
): Value {
  return path.discount(paidAt ?? maturity);
}

export function intrinsic(type: OptionType, underlying: Value, strike: Value): Value {
  return max(type === 'call' ? subtract(underlying, strike) : subtract(strike, underlying), 0);
}

/** An option on a level, discounted. With a floating strike, the level is the strike. */
export function paidOn(level: Value, path: Path, terms: StruckTerms): Value {
  const { type, strike, maturity } = terms;
  const paid =
    strike === 'floating'
      ? intrinsic(type, spotAt(path, maturity), level)
      : intrinsic(type, level, strike);
  return multiply(paid, paymentDiscount(path, terms));
}

export function spotAt(path: Path, time: number): Value {
  return path.spot(indexOf(path.times, time));
}
