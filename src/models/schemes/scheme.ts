import * as v from 'valibot';
import { unsupported } from '../../base/errors.js';
import { flag, oneOf, record } from '../../base/fields.js';
import type { Dynamics } from '../paths/dynamics.js';

const name = oneOf(
  'exact',
  'euler',
  'milstein',
  'runge-kutta',
  'implicit-euler',
  'log-euler',
  'log-milstein',
  'qe',
  'tg',
  'almost-exact',
  'broadie-kaya',
  'choi-kwok',
);

export const schemeSchema = v.union(
  [
    name,
    record({
      kind: name,
      negative: v.optional(oneOf('full-truncation', 'absorption', 'reflection')),
      martingale: v.optional(flag),
    }),
  ],
  `${name.message}, or { kind, ...options }`,
);

export type Scheme = v.InferInput<typeof schemeSchema>;
export type SchemeName = v.InferInput<typeof name>;
export type SchemeOptions = Required<Omit<Exclude<Scheme, string>, 'kind'>>;

/** The powers of the step at which errors fall. Infinity where there is none, or 0 for no rate. */
export interface Order {
  strong: number;
  weak: number;
}

export interface SchemeDefinition<Parameters> {
  order: Order;
  options?: readonly (keyof SchemeOptions)[];
  dynamics(parameters: Parameters, options: SchemeOptions): Dynamics;
}

export type SchemeTable<Parameters> = Partial<Record<SchemeName, SchemeDefinition<Parameters>>>;

export interface ChosenScheme {
  scheme: Scheme;
  order: Order;
  dynamics: Dynamics;
}

export function schemeName(scheme: Scheme): SchemeName {
  return typeof scheme === 'string' ? scheme : scheme.kind;
}

export function chooseScheme<Parameters>(
  modelKind: string,
  table: SchemeTable<Parameters>,
  scheme: Scheme,
  parameters: Parameters,
): ChosenScheme {
  const given = typeof scheme === 'string' ? { kind: scheme } : scheme;
  const definition = table[given.kind];
  if (!definition) {
    throw unsupported(
      'scheme',
      `"${given.kind}" does not apply to ${modelKind}: use one of ${Object.keys(table).join(', ')}`,
    );
  }
  for (const option of ['negative', 'martingale'] as const) {
    if (given[option] === undefined || definition.options?.includes(option)) continue;
    const takers = Object.entries(table).filter(([, other]) => other.options?.includes(option));
    const advice =
      takers.length > 0 ? `, or use one of ${takers.map(([kind]) => kind).join(', ')}` : '';
    throw unsupported(
      `scheme.${option}`,
      `is no option of "${given.kind}" under ${modelKind}: leave it out${advice}`,
    );
  }
  const options = {
    negative: given.negative ?? 'full-truncation',
    martingale: given.martingale ?? true,
  };
  return { scheme, order: definition.order, dynamics: definition.dynamics(parameters, options) };
}
