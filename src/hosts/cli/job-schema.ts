// The shapes of a job file, from which the build makes job.schema.json.

import { time, timesByRule } from '../../base/dates/fields.js';
import { record } from '../../base/fields.js';
import { bookGreeksSchema, greeksSchema } from '../../jobs/greeks/greeks.js';
import { multilevelSchema } from '../../jobs/multilevel.js';
import { reductionSchema } from '../../jobs/reduction/schema.js';
import { bookScenariosSchema, scenariosSchema } from '../../jobs/scenarios/scenarios.js';
import { chunkedSimulationSchema } from '../../jobs/simulation/plan.js';
import { modelSchema } from '../../models/index.js';
import { schemeSchema } from '../../models/schemes/scheme.js';
import { payoffSchema } from '../../payoffs/index.js';
import { fileFields } from './job-file.js';

export const shapes = [
  greeksSchema,
  bookGreeksSchema,
  multilevelSchema,
  chunkedSimulationSchema,
  record({ ...greeksSchema.entries, ...scenariosSchema.entries }),
  record({ ...bookGreeksSchema.entries, ...bookScenariosSchema.entries }),
].map(({ entries }) => record({ ...fileFields, ...entries }));

export const definitions = {
  model: modelSchema,
  payoff: payoffSchema,
  scheme: schemeSchema,
  time,
  scheduleRule: timesByRule,
  varianceReduction: reductionSchema,
};
