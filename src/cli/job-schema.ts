// The shapes of a job file, from which the build makes job.schema.json.
import { greeksSchema } from '../greeks/greeks.js';
import { record } from '../job/fields.js';
import { bookSchema } from '../job/job.js';
import { modelSchema } from '../models/index.js';
import { multilevelSchema } from '../multilevel/multilevel.js';
import { payoffSchema } from '../payoffs/index.js';
import { reductionSchema } from '../reduction/schema.js';
import { schemeSchema } from '../schemes/scheme.js';
import { chunkedSimulationSchema } from '../simulation/plan.js';
import { fileFields } from './job-file.js';

export const shapes = [greeksSchema, bookSchema, multilevelSchema, chunkedSimulationSchema].map(
  ({ entries }) => record({ ...fileFields, ...entries }),
);

export const definitions = {
  model: modelSchema,
  payoff: payoffSchema,
  scheme: schemeSchema,
  varianceReduction: reductionSchema,
};
