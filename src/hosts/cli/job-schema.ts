// The shapes of a job file, from which the build makes job.schema.json.

import * as v from 'valibot';
import { time, timesByRule } from '../../base/dates/fields.js';
import { record } from '../../base/fields.js';
import { QUOTED } from '../../jobs/calibration/schema.js';
import { bookGreeksSchema, greeksSchema } from '../../jobs/greeks/greeks.js';
import { multilevelSchema } from '../../jobs/multilevel.js';
import { reductionSchema } from '../../jobs/reduction/schema.js';
import { bookScenariosSchema, scenariosSchema } from '../../jobs/scenarios/scenarios.js';
import { chunkedSimulationSchema } from '../../jobs/simulation/plan.js';
import { modelSchema } from '../../models/index.js';
import { assetSchema } from '../../models/multi-asset/member.js';
import { multiAssetSchema } from '../../models/multi-asset.js';
import { schemeSchema } from '../../models/schemes/scheme.js';
import { payoffSchema } from '../../payoffs/index.js';
import { optionsSchema } from '../chain/options.js';
import { fileFields } from './job-file.js';

const chainFile = v.union([v.string(), record({ file: v.string(), ...optionsSchema.entries })]);
const quotedModel = v.variant(
  'kind',
  QUOTED.map(({ entries }) => record({ ...entries, quotes: v.union([entries.quotes, chainFile]) })),
);
const quotedAsset = record({ ...assetSchema.entries, model: quotedModel });
const quotedAssets = record({
  ...multiAssetSchema.entries,
  assets: v.array(v.union([assetSchema, quotedAsset])),
});
const model = v.union([modelSchema, quotedModel, quotedAssets]);

export const shapes = [
  greeksSchema,
  bookGreeksSchema,
  multilevelSchema,
  chunkedSimulationSchema,
  record({ ...greeksSchema.entries, ...scenariosSchema.entries }),
  record({ ...bookGreeksSchema.entries, ...bookScenariosSchema.entries }),
].map(({ entries }) => record({ ...fileFields, ...entries, model }));

export const definitions = {
  model: modelSchema,
  quotedModel,
  quotedAssets,
  quotes: QUOTED[0].entries.quotes,
  chainFile,
  payoff: payoffSchema,
  scheme: schemeSchema,
  time,
  scheduleRule: timesByRule,
  varianceReduction: reductionSchema,
};
