// The one way in for a job. What comes out is checked, holds years in place of dates, and is itself
// valid as input.
import type * as v from 'valibot';
import { parseDated } from '../base/dates/fields.js';

export function readJob<Schema extends v.GenericSchema>(
  schema: Schema,
  job: unknown,
): v.InferOutput<Schema> {
  return parseDated(schema, job);
}
