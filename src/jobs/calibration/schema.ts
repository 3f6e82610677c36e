// A model with quotes. Whatever it gives is held, and whatever it leaves out is fitted.
import * as v from 'valibot';
import { pastOrFutureTime } from '../../base/dates/fields.js';
import { finite, kinds, list, nonNegative, oneOf, positive, record } from '../../base/fields.js';
import { blackScholesSchema } from '../../models/black-scholes.js';
import { hestonSchema } from '../../models/heston.js';
import { batesSchema, mertonSchema } from '../../models/jump-diffusion.js';
import { localVolatilitySchema } from '../../models/local-volatility.js';
import { optionType } from '../../payoffs/terms.js';

const MAX_QUOTES = 50_000;

/** A price of zero or less is no error: chains are full of them, and the fit skips them. */
const quoteSchema = record({
  maturity: pastOrFutureTime,
  strike: positive,
  type: v.optional(optionType),
  volatility: v.optional(finite),
  price: v.optional(finite),
  bid: v.optional(finite),
  ask: v.optional(finite),
  exercise: v.optional(oneOf('european', 'american')),
  weight: v.optional(nonNegative),
});

export type Quote = v.InferInput<typeof quoteSchema>;
export type ValidQuote = v.InferOutput<typeof quoteSchema>;

type Loosened<Schema> =
  Schema extends v.OptionalSchema<infer Wrapped, unknown>
    ? v.OptionalSchema<Wrapped, undefined>
    : v.OptionalSchema<Extract<Schema, v.GenericSchema>, undefined>;

type Optional<Entries> = {
  [Key in keyof Entries]: Key extends 'kind' ? Entries[Key] : Loosened<Entries[Key]>;
};

/** All but the kind, and without their defaults, which would hide that a field was left out. */
function optional<Entries extends v.ObjectEntries>(entries: Entries): Optional<Entries> {
  const loosened = Object.entries(entries).map(([key, schema]) => {
    const bare = 'wrapped' in schema ? (schema.wrapped as v.GenericSchema) : schema;
    return [key, key === 'kind' ? schema : v.optional(bare)];
  });
  return Object.fromEntries(loosened);
}

const quotes = list(quoteSchema, 1, MAX_QUOTES);
const jumps = record(optional(mertonSchema.entries.jumps.entries));

export const QUOTED = [
  record({ ...optional(blackScholesSchema.entries), quotes }),
  record({ ...optional(localVolatilitySchema.entries), quotes }),
  record({ ...optional(hestonSchema.entries), quotes }),
  record({ ...optional({ ...mertonSchema.entries, jumps }), quotes }),
  record({ ...optional({ ...batesSchema.entries, jumps }), quotes }),
];

export const QUOTED_KINDS = QUOTED.map(({ entries }) => entries.kind.literal);

export const quotedModelSchema = kinds(
  QUOTED.map((schema) => ({ schema, kind: schema.entries.kind.literal })),
);

export type QuotedModel = v.InferInput<typeof quotedModelSchema>;
export type ValidQuotedModel = v.InferOutput<typeof quotedModelSchema>;
