// Charts take results as they come, so unlike a job their input may hold fields that go unread.
import * as v from 'valibot';
import { invalid } from '../../base/errors.js';
import { finite, whole } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import type { Simulation } from '../../jobs/simulation/simulate.js';

export const text = v.string('a string');

export function chartFields(width: number, height: number) {
  return {
    title: v.optional(text),
    width: v.optional(whole(50, 10_000), width),
    height: v.optional(whole(50, 10_000), height),
  };
}

/** An object with at least these keys. */
export function objectWith<const Entries extends v.ObjectEntries>(what: string, entries: Entries) {
  return v.looseObject(entries, ({ path }) => (path ? `given, as in ${what}` : what));
}

/** A fitted rate of convergence, which is absent where none could be fitted. */
export const fitted = v.nullish(finite);

export const numbers = v.custom<ArrayLike<number>>(
  (input) =>
    (Array.isArray(input) || ArrayBuffer.isView(input)) &&
    'length' in input &&
    Number(input.length) > 0,
  'a list of numbers',
);

const simulationSchema = objectWith('the result of simulate', {
  times: numbers,
  paths: whole(1, Number.MAX_SAFE_INTEGER),
  values: v.record(v.string(), numbers, 'an object'),
});

export type Paths = Pick<Simulation, 'times' | 'paths' | 'values'>;

export interface State {
  name: string;
  times: ArrayLike<number>;
  paths: number;
  at(path: number, index: number): number;
}

/** One state of a simulation: the first, unless another is named. */
export function stateOf(simulation: Paths, wanted?: string): State {
  const { times, paths, values } = parse(simulationSchema, simulation, 'simulation');
  const names = Object.keys(values);
  if (names.length === 0) throw invalid('simulation.values', 'must hold a state');
  const name = wanted ?? names[0];
  if (!names.includes(name)) {
    throw invalid('options.state', `must be one of ${names.join(', ')}, received "${name}"`);
  }
  const field = `simulation.values.${name}`;
  const table = values[name];
  if (table.length !== paths * times.length) {
    throw invalid(field, `must hold ${paths * times.length} numbers, received ${table.length}`);
  }
  const at: State['at'] = (path, index) => checked(table, path * times.length + index, field);
  return { name, times, paths, at };
}

export function checked(values: ArrayLike<number>, index: number, field: string): number {
  if (Number.isFinite(values[index])) return values[index];
  throw invalid(`${field}[${index}]`, `must be a finite number, received ${String(values[index])}`);
}

/** Interpolates linearly between the two nearest values. */
export function quantile(sorted: Float64Array, probability: number): number {
  const position = probability * (sorted.length - 1);
  const [below, above] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  return below + (above - below) * (position % 1);
}
