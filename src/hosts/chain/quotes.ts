// From one option of a chain to its quote, or to the reason why it has none.

import { daysOf, yearsFrom } from '../../base/dates/days.js';
import type { Time } from '../../base/dates/fields.js';
import { type Entry, strikeOf, typeOf } from './entries.js';
import { isNothing } from './numbers.js';
import { type Options, quoted } from './options.js';
import type { Side } from './table.js';
import type { Valuer } from './values.js';

export interface ChainQuote {
  maturity: Time;
  strike: number;
  type?: Side;
  volatility?: number;
  price?: number;
  bid?: number;
  ask?: number;
  exercise?: 'european' | 'american';
  weight?: number;
}

/** What holds for every row. */
export interface Setting extends Pick<Options, 'today' | 'exercise'> {
  maturity(entry: Entry): Time | undefined;
  /** Where the file holds several days, the one to keep. */
  onlyDay: string | undefined;
  /** Whether the options' names show them to be American. */
  american: boolean;
  /** Whether the header's first option is in truth the put. */
  mirrored: boolean;
  value: Valuer;
}

/** The quote of an option, or as a string the reason why it has none. */
export function quoteOf(entry: Entry, setting: Setting): ChainQuote | string {
  const { today, onlyDay } = setting;
  const { text } = entry;
  const strike = strikeOf(entry);
  if (strike === undefined) return 'no strike';
  if (!(strike > 0)) return `the strike ${quoted(text('strike'))} is not a number above 0`;
  if (onlyDay && !entry.today()?.startsWith(onlyDay)) return `not quoted on ${onlyDay}`;
  const maturity = setting.maturity(entry);
  if (maturity === undefined) return 'no maturity';
  if (Number.isNaN(maturity))
    return `the maturity ${quoted(text('maturity') || text('years') || text('days'))} is neither a date nor a number`;
  const years =
    typeof maturity === 'number' ? maturity : yearsFrom(daysOf(today ?? ''), daysOf(maturity));
  if (years <= 0) return 'expires today, or has expired';
  const value = setting.value(entry);
  if (typeof value === 'string') return value;
  const type = typeOf(entry, setting.mirrored);
  if (!type && !('volatility' in value))
    return `the type ${quoted(text('type'))} is neither call nor put`;

  const style = text('exercise');
  const american = isNothing(style) ? setting.american : /^a/i.test(style);
  const exercise = setting.exercise ?? (american ? 'american' : undefined);
  const weight = entry.number('weight');
  if (weight !== undefined && !(weight >= 0))
    return `the weight ${quoted(text('weight'))} is not a number of 0 or more`;
  return {
    maturity,
    strike,
    ...(type && { type }),
    ...value,
    ...(exercise && { exercise }),
    ...(weight !== undefined && { weight }),
  };
}
