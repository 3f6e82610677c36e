// How a model's numbers become the inputs of a program. A model offers the fields that its steps
// can take as Values, and whoever builds the process decides which of their numbers are inputs.

import type { Value } from '../program/graph.js';
import type { Key } from './parameters.js';

/** Gives a number of the model back as it is, or as an input. */
export type Inputs = (keys: readonly Key[], value: number) => Value;

export const NO_INPUTS: Inputs = (_, value) => value;

/** These lay out grids and tables, and so are always plain numbers. */
const AXES = ['time', 'times', 'spots'] as const;

export type Lifted<Field> = Field extends number
  ? Value
  : Field extends readonly (infer Entry)[]
    ? readonly Lifted<Entry>[]
    : Field extends object
      ? {
          [Name in keyof Field]: Name extends (typeof AXES)[number]
            ? Field[Name]
            : Lifted<Field[Name]>;
        }
      : Field;

function lifted(value: unknown, keys: readonly Key[], inputs: Inputs): unknown {
  if (typeof value === 'number') return inputs(keys, value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((entry, i) => lifted(entry, [...keys, i], inputs));
  const entries = Object.entries(value).map(([name, field]) => [
    name,
    AXES.some((axis) => axis === name) ? field : lifted(field, [...keys, name], inputs),
  ]);
  return Object.fromEntries(entries);
}

/** Offers some fields of a model. The trace must then read them from the result alone. */
export function offer<Model, Name extends keyof Model & string>(
  inputs: Inputs,
  model: Model,
  ...names: readonly Name[]
): Lifted<Pick<Model, Name>> {
  if (inputs === NO_INPUTS) return model as never;
  return Object.fromEntries(
    names.map((name) => [name, lifted(model[name], [name], inputs)]),
  ) as never;
}
