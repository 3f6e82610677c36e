import { type Time, time, todayField } from '../base/dates/fields.js';
import { PathwiseError } from '../base/errors.js';
import { record } from '../base/fields.js';
import { stateMoments } from '../formulas/moments.js';
import type { MeanAndVariance } from '../formulas/processes.js';
import { processOf } from '../models/index.js';
import { type JobModel, jobModelSchema } from './calibration/quoted.js';
import { readJob } from './read.js';

const momentsSchema = record({ ...todayField, model: jobModelSchema, time });

/** The mean and variance of each state at `time`, by name. An exploded variance is `Infinity`. */
export function moments(
  model: JobModel,
  time: Time,
  today?: string,
): Record<string, MeanAndVariance> {
  const { model: valid, time: years } = readJob(momentsSchema, { today, model, time });
  processOf(valid);
  const states = stateMoments(valid, years);
  if (
    Object.values(states).some(
      ({ mean, variance }) => !Number.isFinite(mean) || Number.isNaN(variance),
    )
  ) {
    throw new PathwiseError(
      'NUMERICAL',
      'The moments overflow: check the size of the rates and the time',
    );
  }
  return states;
}
