// The list of models. A new one is a file and a line of this table.
import type * as v from 'valibot';
import { entry, kinds } from '../base/fields.js';
import { blackScholes, blackScholesSchema } from './black-scholes.js';
import { brownian, brownianSchema } from './brownian.js';
import { cir, cirSchema } from './cir.js';
import { heston, hestonSchema } from './heston.js';
import { NO_INPUTS } from './inputs.js';
import { bates, batesSchema, merton, mertonSchema } from './jump-diffusion.js';
import { localVolatility, localVolatilitySchema } from './local-volatility.js';
import { multiAsset, multiAssetSchema } from './multi-asset.js';
import { multiBlackScholes, multiBlackScholesSchema } from './multi-black-scholes.js';
import { ornsteinUhlenbeck, ornsteinUhlenbeckSchema } from './ornstein-uhlenbeck.js';
import type { Process } from './process.js';
import type { Scheme } from './schemes/scheme.js';
import { sde, sdeSchema } from './sde.js';

const MODELS = [
  entry(blackScholesSchema, blackScholes),
  entry(hestonSchema, heston),
  entry(mertonSchema, merton),
  entry(batesSchema, bates),
  entry(localVolatilitySchema, localVolatility),
  entry(multiBlackScholesSchema, multiBlackScholes),
  entry(multiAssetSchema, multiAsset),
  entry(brownianSchema, brownian),
  entry(ornsteinUhlenbeckSchema, ornsteinUhlenbeck),
  entry(cirSchema, cir),
  entry(sdeSchema, sde),
];

export const modelSchema = kinds(MODELS);

export type Model = v.InferInput<typeof modelSchema>;
export type ValidModel = v.InferOutput<typeof modelSchema>;

const MAKERS = Object.fromEntries(MODELS.map(({ kind, make }) => [kind, make]));

/** Also checks the rules between the model's fields. */
export function processOf(model: ValidModel, scheme?: Scheme, inputs = NO_INPUTS): Process {
  return MAKERS[model.kind](model as never, scheme, inputs);
}
