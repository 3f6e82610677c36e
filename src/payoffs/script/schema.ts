// A script as a job gives it.
import * as v from 'valibot';
import { pastOrFutureTime, time, timesByRule } from '../../base/dates/fields.js';
import { finite, list, oneOf, record, whole } from '../../base/fields.js';
import { formulaSchema, named, namedNumbers } from '../../models/script/fields.js';
import { LIMITS } from '../../models/script/limits.js';
import { datesSchema, payoffFields } from '../terms.js';

/** `paidAt` and each list of `with` have an entry for each date of `at`. */
const datedFields = {
  at: datesSchema,
  paidAt: v.optional(
    v.union([list(pastOrFutureTime), timesByRule], 'a list of times or { from, to, every }'),
  ),
  with: v.optional(named(list(finite), LIMITS.names)),
};

const datedSchema = record({ ...datedFields, do: formulaSchema });

const rightSchema = record({
  ...datedFields,
  by: oneOf('holder', 'issuer'),
  exercise: formulaSchema,
  if: v.optional(formulaSchema),
});

const barrierSchema = record({
  barrier: record({
    on: v.optional(v.string('the name of a state of the model')),
    below: v.optional(finite),
    above: v.optional(finite),
  }),
  from: v.optional(pastOrFutureTime),
  to: v.optional(pastOrFutureTime),
  do: formulaSchema,
});

/** An event's own fields say which shape is meant, so that an error speaks of that shape alone. */
const eventSchema = v.lazy((event) => {
  if (typeof event !== 'object' || !event)
    return v.union([datedSchema, rightSchema, barrierSchema], 'an object');
  if ('by' in event || 'exercise' in event) return rightSchema;
  return 'barrier' in event ? barrierSchema : datedSchema;
});

/** An amount that is fixed but not yet paid. A history fills in the event and the time that fixed it. */
const owedSchema = record({
  amount: finite,
  paidAt: time,
  event: v.optional(whole(0, LIMITS.events)),
  time: v.optional(finite),
});

export const scriptSchema = record({
  kind: v.literal('script'),
  parameters: namedNumbers,
  state: namedNumbers,
  events: list(eventSchema, 1, LIMITS.events),
  owed: v.optional(list(owedSchema)),
  ...payoffFields,
});

export type Script = v.InferOutput<typeof scriptSchema>;
export type RightEvent = v.InferOutput<typeof rightSchema>;
export type DatedEvent = v.InferOutput<typeof datedSchema> | RightEvent;
export type BarrierEvent = v.InferOutput<typeof barrierSchema>;
