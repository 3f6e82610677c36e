// One asset of several, as a process of its own. It is the very model that prices the asset alone,
// so no correlation can change its vanillas.
import * as v from 'valibot';
import { PathwiseError, unsupported, type Warning } from '../../base/errors.js';
import { between, entry, kinds, nonNegative, record } from '../../base/fields.js';
import { multiply } from '../../program/arithmetic.js';
import { type EquityParts, equityProcess } from '../assemble.js';
import { blackScholesParts, blackScholesSchema } from '../black-scholes.js';
import { hestonParts, hestonSchema } from '../heston.js';
import { type Inputs, NO_INPUTS, offer } from '../inputs.js';
import { localVolatilityParts, localVolatilitySchema } from '../local-volatility.js';
import { integrateVariance } from '../market/curves.js';
import { checkUnits } from '../market/market.js';
import type { Process } from '../process.js';
import { type Scheme, type SchemeName, schemeName } from '../schemes/scheme.js';
import { nameSchema } from '../script/fields.js';
import { withQuanto } from './quanto.js';

const MODELS = [
  entry(blackScholesSchema, blackScholesParts),
  entry(localVolatilitySchema, localVolatilityParts),
  entry(hestonSchema, hestonParts),
];

export const assetSchema = record({
  name: nameSchema,
  model: kinds(MODELS),
  quanto: v.optional(record({ volatility: nonNegative, correlation: between(-1, 1) })),
});

export type Asset = v.InferOutput<typeof assetSchema>;

/**
 * The schemes of each kind of asset, with its default first. They step the log spot by Brownian
 * increments alone, which is what a correlation can tie together. A job that names no scheme
 * reports the default of the last kind here that it has.
 */
const SCHEMES: Record<Asset['model']['kind'], readonly SchemeName[]> = {
  'black-scholes': ['exact'],
  'local-volatility': ['runge-kutta', 'log-euler'],
  heston: ['qe', 'tg', 'log-euler', 'log-milstein'],
};

/** A scheme serves the assets that have it, and the others keep their defaults. */
export function schemeOf(assets: readonly Asset[], asked?: Scheme): Scheme {
  const lists = Object.entries(SCHEMES)
    .filter(([kind]) => assets.some(({ model }) => model.kind === kind))
    .map(([, names]) => names);
  if (asked === undefined) return lists[lists.length - 1][0];
  const known = new Set(lists.flat());
  // The name `exact` would be untrue of a model that also has assets with inexact steps.
  if (known.size > 1) known.delete('exact');
  if (known.has(schemeName(asked))) return asked;
  const advice = `use one of ${[...known].join(', ')}`;
  throw unsupported('scheme', `"${schemeName(asked)}" does not apply to these assets: ${advice}`);
}

export interface Member {
  process: Process;
  /** Whether its log spot is a Brownian motion, with a volatility that changes at `knots` alone. */
  lognormal: boolean;
  knots: readonly number[];
  warnings: readonly Warning[];
  /** Runs something of the asset's own, so that an error names the field as the job has it. */
  inPlace<Result>(run: () => Result): Result;
}

function partsOf(asset: Asset, scheme: Scheme, inputsAt: (name: string) => Inputs): EquityParts {
  const { model, quanto } = asset;
  const own = SCHEMES[model.kind];
  const make = MODELS.find(({ kind }) => kind === model.kind)?.make as (typeof MODELS)[0]['make'];
  const inputs = inputsAt('model');
  const parts = make(model as never, own.includes(schemeName(scheme)) ? scheme : own[0], inputs);
  if (!quanto) return parts;
  const { volatility, correlation } = offer(
    inputsAt('quanto'),
    quanto,
    'volatility',
    'correlation',
  );
  const known =
    model.kind === 'black-scholes'
      ? integrateVariance(offer(inputs, model, 'volatility').volatility, 'model.volatility')
      : undefined;
  return withQuanto(parts, multiply(volatility, correlation), known);
}

export function memberOf(asset: Asset, index: number, scheme: Scheme, inputs: Inputs): Member {
  const field = `model.assets[${index}]`;
  const placed = (text: string): string => text.replace(/^model\./, `${field}.model.`);
  const inPlace: Member['inPlace'] = (run) => {
    try {
      return run();
    } catch (error) {
      if (!(error instanceof PathwiseError && error.path)) throw error;
      throw new PathwiseError(error.code, placed(error.message), placed(error.path));
    }
  };
  const inputsAt = (name: string): Inputs =>
    inputs === NO_INPUTS
      ? inputs
      : (keys, value) => inputs(['assets', index, name, ...keys], value);

  const parts = inPlace(() => partsOf(asset, scheme, inputsAt));
  const process = equityProcess(parts);
  return {
    process,
    lognormal: asset.model.kind === 'black-scholes',
    knots: parts.traits.knots ?? [],
    warnings: [
      ...process.warnings.map(({ code, message }) => ({ code, message: placed(message) })),
      ...checkUnits(`${field}.quanto.volatility`, asset.quanto?.volatility ?? 0, 3),
    ],
    inPlace,
  };
}
