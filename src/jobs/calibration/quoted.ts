// Models with quotes, inside any job. They are fitted as the job is read, so the rest meets only
// complete models, and asks here when it wants to know how one came about.
import * as v from 'valibot';
import { parseDated, todayField } from '../../base/dates/fields.js';
import { extended } from '../../base/extended.js';
import { type Model, modelSchema, processOf, type ValidModel } from '../../models/index.js';
import type { Key } from '../../models/parameters.js';
import type { Process } from '../../models/process.js';
import type { Scheme } from '../../models/schemes/scheme.js';
import { type Fit, fitModel } from './fit.js';
import { type QuotedModel, quotedModelSchema } from './schema.js';

type Several = Extract<Model, { kind: 'multi-asset' }>;
type Asset = Several['assets'][number];
type QuotedAsset = Omit<Asset, 'model'> & {
  model: Asset['model'] | Extract<QuotedModel, { kind: Asset['model']['kind'] }>;
};

/** What a job takes as its model. */
export type JobModel =
  Model | QuotedModel | (Omit<Several, 'assets'> & { assets: readonly QuotedAsset[] });

/** For the schema of a job that `readJob` reads, which has fitted any quotes by the time it is used. */
export const jobModelSchema = modelSchema as unknown as v.GenericSchema<JobModel, ValidModel>;

export interface PlacedFit extends Fit {
  /**
   * Where the fitted model stands: `keys` lead to it from the job's model, and `field` is its name.
   */
  keys: readonly Key[];
  field: string;
}

/** A job that is not yet checked, so that any part of it may be missing. */
interface Unchecked {
  model?: Unchecked;
  quotes?: unknown;
  assets?: unknown;
}

function isQuoted(holder: unknown): boolean {
  return (holder as Unchecked | undefined)?.model?.quotes !== undefined;
}

export function holdsQuotes(job: unknown): job is { model: Unchecked } {
  const assets = (job as Unchecked | undefined)?.model?.assets;
  return isQuoted(job) || (Array.isArray(assets) && assets.some(isQuoted));
}

const ownSchema = v.object({ ...todayField, model: quotedModelSchema });
const assetsSchema = v.object({
  ...todayField,
  model: v.object({
    assets: v.array(
      v.lazy((asset) => (isQuoted(asset) ? v.object({ model: quotedModelSchema }) : v.unknown())),
    ),
  }),
});

export function fitsIn(job: unknown): PlacedFit[] {
  if (isQuoted(job))
    return [{ ...fitModel(parseDated(ownSchema, job).model, 'model'), keys: [], field: 'model' }];
  return parseDated(assetsSchema, job).model.assets.flatMap((asset, i) => {
    if (!isQuoted(asset)) return [];
    const field = `model.assets[${i}].model`;
    const { model } = asset as v.InferOutput<typeof ownSchema>;
    const fit = fitModel(model, field);
    const warnings = fit.warnings.map(({ code, message }) => ({
      code,
      message: `${field}: ${message}`,
    }));
    return { ...fit, warnings, keys: ['assets', i, 'model'], field };
  });
}

export function withFitted(model: Unchecked, fits: readonly PlacedFit[]): object {
  if (fits[0].keys.length === 0) return fits[0].model;
  const assets = [...(model.assets as object[])];
  for (const { keys, model } of fits)
    assets[Number(keys[1])] = { ...assets[Number(keys[1])], model };
  return { ...model, assets };
}

const FITS = new WeakMap<ValidModel, readonly PlacedFit[]>();

export function remember(model: ValidModel, fits: readonly PlacedFit[]): void {
  FITS.set(model, fits);
}

/**
 * The fits that made the model of a job that has been read. A changed copy of that model has none.
 */
export function fitsOf(model: ValidModel): readonly PlacedFit[] {
  return FITS.get(model) ?? [];
}

/** The process of a job's model, whose warnings take in those of its fits. */
export function jobProcess(model: ValidModel, scheme?: Scheme): Process {
  const process = processOf(model, scheme);
  const warnings = fitsOf(model).flatMap((fit) => fit.warnings);
  return warnings.length === 0
    ? process
    : extended(process, { warnings: [...warnings, ...process.warnings] });
}
