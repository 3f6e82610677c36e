// The list of models. A new one is a file and a line in each of the two tables below.
import type * as v from 'valibot';
import { kinds } from '../base/fields.js';
import { blackScholes, blackScholesSchema } from './black-scholes.js';
import { brownian, brownianSchema } from './brownian.js';
import { cir, cirSchema } from './cir.js';
import { heston, hestonSchema } from './heston.js';
import { bates, batesSchema, merton, mertonSchema } from './jump-diffusion.js';
import { localVolatility, localVolatilitySchema } from './local-volatility.js';
import { multiBlackScholes, multiBlackScholesSchema } from './multi-black-scholes.js';
import { ornsteinUhlenbeck, ornsteinUhlenbeckSchema } from './ornstein-uhlenbeck.js';
import type { Process } from './process.js';
import type { Scheme } from './schemes/scheme.js';
import { sde, sdeSchema } from './sde.js';

export const modelSchema = kinds([
  blackScholesSchema,
  hestonSchema,
  mertonSchema,
  batesSchema,
  localVolatilitySchema,
  multiBlackScholesSchema,
  brownianSchema,
  ornsteinUhlenbeckSchema,
  cirSchema,
  sdeSchema,
]);

export type Model = v.InferInput<typeof modelSchema>;
export type ValidModel = v.InferOutput<typeof modelSchema>;

type Builder<Given> = (model: Given, scheme?: Scheme) => Process;

const BUILDERS: { [Given in ValidModel as Given['kind']]: Builder<Given> } = {
  'black-scholes': blackScholes,
  heston,
  merton,
  bates,
  'local-volatility': localVolatility,
  'multi-black-scholes': multiBlackScholes,
  brownian,
  'ornstein-uhlenbeck': ornsteinUhlenbeck,
  cir,
  sde,
};

/** Also checks the rules between the model's fields. */
export function processOf(model: ValidModel, scheme?: Scheme): Process {
  return (BUILDERS[model.kind] as Builder<ValidModel>)(model, scheme);
}
