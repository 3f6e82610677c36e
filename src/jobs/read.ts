// The one way in for a job. What comes out is checked, holds years in place of dates and fitted
// models in place of quotes, and is itself valid as input.
import type * as v from 'valibot';
import { parseDated } from '../base/dates/fields.js';
import type { ValidModel } from '../models/index.js';
import { fitsIn, holdsQuotes, remember, withFitted } from './calibration/quoted.js';

export function readJob<Schema extends v.GenericSchema>(
  schema: Schema,
  job: unknown,
): v.InferOutput<Schema> {
  if (!holdsQuotes(job)) return parseDated(schema, job);
  const fits = fitsIn(job);
  const valid = parseDated(schema, { ...job, model: withFitted(job.model, fits) });
  remember((valid as { model: ValidModel }).model, fits);
  return valid;
}
