// The one way in for a job. What comes out is checked, holds years in place of dates and fitted
// models in place of quotes, and is itself valid as input.
import type * as v from 'valibot';
import { parseDated } from '../base/dates/fields.js';
import { invalid } from '../base/errors.js';
import { remembered } from '../base/remembered.js';
import type { Run } from '../engines/run.js';
import { processOf, type ValidModel } from '../models/index.js';
import type { Process } from '../models/process.js';
import type { ValidPayoff } from '../payoffs/index.js';
import { type Past, pastOf } from '../payoffs/past.js';
import { seasoned } from '../payoffs/seasoned.js';
import { fitsIn, holdsQuotes, remember, withFitted } from './calibration/quoted.js';
import { checkUnread } from './unread.js';

interface Dated {
  today?: string;
  history?: Record<string, Record<string, number>>;
  model: ValidModel;
  payoff?: ValidPayoff;
  payoffs?: ValidPayoff[];
}

/** Puts in place of each payoff what is left of it today. */
function withoutPast<Valid>(valid: Valid): Valid {
  const { today, history, model, payoff, payoffs } = valid as Dated;
  if (today === undefined) {
    if (history) throw invalid('history', 'needs a `today`, to tell which dates are past');
    return valid;
  }
  const process = remembered<void, Process>(() => processOf(model));
  const past = remembered<void, Past>(() => pastOf(today, history ?? {}, process()));
  const left = (each: ValidPayoff, field: string): ValidPayoff =>
    seasoned(each, past, () => ({ model, process: process(), field }));
  return {
    ...valid,
    ...(payoff && { payoff: left(payoff, 'payoff') }),
    ...(payoffs && { payoffs: payoffs.map((each, i) => left(each, `payoffs[${i}]`)) }),
  };
}

/** With `run`, the job is to be simulated, and one that is plainly too large is refused unread. */
export function readJob<Schema extends v.GenericSchema>(
  schema: Schema,
  job: unknown,
  run?: Run,
): v.InferOutput<Schema> {
  if (run) checkUnread(job, run);
  if (!holdsQuotes(job)) return withoutPast(parseDated(schema, job));
  const fits = fitsIn(job);
  const valid = parseDated(schema, { ...job, model: withFitted(job.model, fits) });
  remember((valid as { model: ValidModel }).model, fits);
  return withoutPast(valid);
}
