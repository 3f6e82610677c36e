import * as v from 'valibot';
import { todayField } from '../base/dates/fields.js';
import { invalid, overLimit } from '../base/errors.js';
import {
  list,
  MAX_PATHS,
  MAX_STEPS,
  oneOf,
  positive,
  record,
  seed,
  whole,
} from '../base/fields.js';
import { schemeSchema } from '../models/schemes/scheme.js';
import { payoffSchema } from '../payoffs/index.js';
import { historyField } from '../payoffs/past.js';
import { jobModelSchema } from './calibration/quoted.js';
import { reductionSchema } from './reduction/schema.js';

export const MAX_PAYOFFS = 10_000;
const PROBABILITY = 'above 0 and below 1';

const settings = {
  ...todayField,
  ...historyField,
  paths: v.optional(whole(1, MAX_PATHS)),
  tolerance: v.optional(positive),
  relativeTolerance: v.optional(positive),
  maxPaths: v.optional(whole(1, MAX_PATHS)),
  confidence: v.optional(
    v.pipe(v.number(PROBABILITY), v.gtValue(0, PROBABILITY), v.ltValue(1, PROBABILITY)),
    0.95,
  ),
  seed,
  scheme: v.optional(schemeSchema),
  steps: v.optional(whole(1, MAX_STEPS)),
  precision: v.optional(oneOf('double', 'single')),
  varianceReduction: v.optional(reductionSchema, 'auto'),
};

export const jobSchema = record({ model: jobModelSchema, payoff: payoffSchema, ...settings });

export const bookSchema = record({
  model: jobModelSchema,
  payoffs: list(payoffSchema, 1, MAX_PAYOFFS),
  ...settings,
});

export type Job = v.InferInput<typeof jobSchema>;
export type BookJob = v.InferInput<typeof bookSchema>;
export type ValidJob = v.InferOutput<typeof jobSchema>;
/** What a job and a book have in common. */
export type ValidSettings = Omit<ValidJob, 'payoff'>;

/** The rules between fields, which a schema cannot put into words. */
export function checkSettings(job: ValidSettings): void {
  const [first, second] = (['paths', 'tolerance', 'relativeTolerance'] as const).filter(
    (key) => job[key] !== undefined,
  );
  if (second) throw invalid(second, `cannot be given together with ${first}: choose one`);
  if (job.paths !== undefined && job.maxPaths !== undefined && job.paths > job.maxPaths) {
    throw overLimit('paths', `must be at most maxPaths, ${job.maxPaths}, received ${job.paths}`);
  }
}
