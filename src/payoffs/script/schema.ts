// A script as a job gives it.
import * as v from 'valibot';
import { time, timesByRule } from '../../base/dates/fields.js';
import { finite, list, record } from '../../base/fields.js';
import { formulaSchema, named, namedNumbers } from '../../models/script/fields.js';
import { LIMITS } from '../../models/script/limits.js';
import { datesSchema, payoffFields } from '../terms.js';

/** `paidAt` and each list of `with` have an entry for each date of `at`. */
const datedFields = {
  at: datesSchema,
  paidAt: v.optional(v.union([list(time), timesByRule], 'a list of times or { from, to, every }')),
  with: v.optional(named(list(finite), LIMITS.names)),
};

const datedSchema = record({ ...datedFields, do: formulaSchema });

const barrierSchema = record({
  barrier: record({
    on: v.optional(v.string('the name of a state of the model')),
    below: v.optional(finite),
    above: v.optional(finite),
  }),
  from: v.optional(time),
  to: v.optional(time),
  do: formulaSchema,
});

/** An event's own fields say which shape is meant, so that an error speaks of that shape alone. */
const eventSchema = v.lazy((event) => {
  if (typeof event !== 'object' || !event)
    return v.union([datedSchema, barrierSchema], 'an object');
  return 'barrier' in event ? barrierSchema : datedSchema;
});

export const scriptSchema = record({
  kind: v.literal('script'),
  parameters: namedNumbers,
  state: namedNumbers,
  events: list(eventSchema, 1, LIMITS.events),
  ...payoffFields,
});

export type Script = v.InferOutput<typeof scriptSchema>;
export type DatedEvent = v.InferOutput<typeof datedSchema>;
export type BarrierEvent = v.InferOutput<typeof barrierSchema>;
