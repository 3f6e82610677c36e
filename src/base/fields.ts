// The pieces that schemas are made of. A message completes the sentence "<field> must be …".
import * as v from 'valibot';
import { pace } from './pace.js';

/** Plain limits on what a job may ask for. */
export const MAX_STEPS = 100_000;
export const MAX_DATES = 1_000_000;
export const MAX_PATHS = 1e12;
/** parse.ts gives an issue whose message opens with this the code `LIMIT`. */
export const WITHIN_LIMIT = 'within the limit of';

type NumberSchema = v.GenericSchema<number>;

export function between(low: number, high: number): NumberSchema {
  const message = `between ${low} and ${high}`;
  return v.pipe(v.number(message), v.minValue(low, message), v.maxValue(high, message));
}

export const finite: NumberSchema = v.pipe(
  v.number('a finite number'),
  v.finite('a finite number'),
);

export const nonNegative: NumberSchema = v.pipe(finite, v.minValue(0, 'at least 0'));
export const positive: NumberSchema = v.pipe(finite, v.gtValue(0, 'above 0'));

export function whole(least: number, limit: number): NumberSchema {
  const message = `a whole number, at least ${least}`;
  return v.pipe(
    v.number(message),
    v.integer(message),
    v.minValue(least, message),
    v.maxValue(limit, `${WITHIN_LIMIT} ${limit}`),
  );
}

export const flag = v.boolean('true or false');

export function oneOf<const Options extends readonly string[]>(
  ...options: Options
): v.PicklistSchema<Options, string> {
  return v.picklist(options, `one of ${options.join(', ')}`);
}

/** What checking one object counts for, in the operations of pace.ts. A number counts as one. */
const OBJECT_OPERATIONS = 32;

/**
 * An array schema that counts its work before it starts, and skips the entries of too long a list.
 */
function paced<Item extends v.GenericSchema>(
  item: Item,
  limit: number,
): v.ArraySchema<Item, string> {
  const array = v.array(item, 'a list');
  return {
    ...array,
    '~run'(dataset, config) {
      const { value } = dataset;
      if (Array.isArray(value)) {
        if (value.length > limit) return { typed: true, value };
        pace(value.length * (typeof value[0] === 'object' ? OBJECT_OPERATIONS : 1));
      }
      return array['~run'](dataset, config);
    },
  };
}

export function list<Item extends v.GenericSchema>(
  item: Item,
  least = 0,
  limit = MAX_STEPS,
): v.GenericSchema<readonly v.InferInput<Item>[], v.InferOutput<Item>[]> {
  return v.pipe(
    paced(item, limit),
    v.minLength(least, `a list of at least ${least}`),
    v.maxLength(limit, `${WITHIN_LIMIT} ${limit} entries`),
  );
}

/** An object with these keys and no others. Its message lists them, for parse.ts to suggest one. */
export function record<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.StrictObjectSchema<Entries, string> {
  return v.strictObject(entries, Object.keys(entries).join(' '));
}

interface Kinded extends v.StrictObjectSchema<v.ObjectEntries, string> {
  entries: { kind: v.LiteralSchema<string, undefined> };
}

/** A line of the registry of models or of payoffs: a schema, and what makes use of its output. */
export function entry<Schema extends Kinded, Given extends unknown[], Made>(
  schema: Schema,
  make: (valid: v.InferOutput<Schema>, ...given: Given) => Made,
): { schema: Schema; kind: string; make: (valid: never, ...given: Given) => Made } {
  return { schema, kind: schema.entries.kind.literal, make };
}

/** One of several records, told apart by `kind`. Its message lists the kinds likewise. */
export function kinds<Entry extends { schema: Kinded; kind: string }>(
  entries: readonly Entry[],
): v.VariantSchema<'kind', Entry['schema'][], string> {
  const schemas = entries.map(({ schema }) => schema);
  return v.variant('kind', schemas, entries.map(({ kind }) => kind).join(' '));
}

export const seed = v.optional(
  v.pipe(
    v.number('a non-negative safe integer'),
    v.safeInteger('a non-negative safe integer'),
    v.minValue(0, 'a non-negative safe integer'),
  ),
  0,
);
