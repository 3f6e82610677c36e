// From the names of Greeks to the fields that they are derivatives by.
import { invalid, overLimit, type PathwiseError, unsupported } from '../../base/errors.js';
import { nearest } from '../../base/nearest.js';
import { fieldNames, isDiagonal, isShiftable, keysOf, read } from '../../models/fields.js';
import type { ValidModel } from '../../models/index.js';
import type { Key, ModelParameters } from '../../models/parameters.js';
import type { Book } from '../pricing/book.js';
import { marketNumbers, matching, nameOf } from './expand.js';

/** A limit on the size of a job. */
export const MAX_GREEKS = 20_000;

/** A field that moves. */
export interface Field {
  /** The way to it from the model. */
  keys: readonly Key[];
  /** Whether the derivative is by its square root. */
  byRoot?: boolean;
  /** Other fields that move by as much. */
  along?: readonly (readonly Key[])[];
}

/** Theta and decay have no `keys`: they move the dates. */
export interface Request extends Partial<Field> {
  name: string;
  /** Its place in the job, for errors. */
  field: string;
  order: 1 | 2;
  /** The other field of a cross derivative. In a term of one, `side` says which way it moves. */
  across?: Field & { side?: 1 | -1 };
  decay?: boolean;
}

type Axis = 'starts' | 'volatilities';

/** What the Greeks of an asset are derivatives by, in turn. */
const BY_ASSET = new Map<string, readonly Axis[]>([
  ['delta', ['starts']],
  ['gamma', ['starts', 'starts']],
  ['vega', ['volatilities']],
  ['vanna', ['starts', 'volatilities']],
  ['volga', ['volatilities', 'volatilities']],
]);
const NAMES = [...BY_ASSET.keys(), 'rho', 'theta', 'decay', 'all'];
/** The model that holds the quotes, and an index. quotes.ts takes these. */
export const BY_QUOTES =
  /^(model(?:\.assets\[(?:\d+|\*)\]\.model)?)\.quotes(?:\[(0|[1-9]\d*|\*)\])?$/;
const INDEXED = /^([a-z]+)(?:\[(0|[1-9]\d*|\*)\](?:\[(0|[1-9]\d*|\*)\])?)?$/;

/** A cross derivative is the difference of two second ones: see parameters.ts. */
export function termsOf(request: Request): Request[] {
  const { across } = request;
  if (!across) return [request];
  return ([1, -1] as const).map((side) => ({ ...request, across: { ...across, side } }));
}

/** `name` is a Greek of `BY_ASSET`, with no index, one, or one for each derivative. */
function* byAsset(parameters: ModelParameters, name: string, field: string): Generator<Request> {
  const [, greek, first, second] = INDEXED.exec(name) ?? [];
  const axes = BY_ASSET.get(greek) ?? [];
  const [rows, columns] = axes.map((axis): readonly Field[] =>
    axis === 'starts' ? parameters.starts.map((keys) => ({ keys })) : parameters.volatilities,
  );
  if (rows.length === 0 || columns?.length === 0) {
    const instead = 'name a field, as in "model.parameters.sigma"';
    throw unsupported(field, `is ${greek}, but an sde has no one volatility: ${instead}`);
  }
  const indices = (index: string, { length }: readonly Field[]): number[] => {
    if (index === '*') return Array.from({ length }, (_, i) => i);
    if (Number(index) < length) return [Number(index)];
    throw invalid(field, `must have an index below ${length}, received "${name}"`);
  };
  const request = (label: string, i: number, j: number): Request => {
    const order = columns ? 2 : 1;
    const crosses = columns && (i !== j || axes[0] !== axes[1]);
    return { name: label, field, order, ...rows[i], ...(crosses && { across: columns[j] }) };
  };

  if (first === undefined && !parameters.perAsset) return yield request(name, 0, 0);
  const pairsOnce = axes[0] === axes[1] && first === '*' && second === '*';
  for (const i of indices(first ?? '*', rows)) {
    if (second === undefined) yield request(`${greek}[${i}]`, i, i);
    for (const j of second === undefined ? [] : indices(second, columns)) {
      if (i <= j || !pairsOnce) yield request(`${greek}[${i}][${j}]`, i, j);
    }
  }
}

function unknownName(model: ValidModel, name: string, field: string): PathwiseError {
  const meant = nearest(name, [...NAMES, ...fieldNames(model)]);
  const known = `one of ${NAMES.join(', ')} or a numeric field of the model, such as "model.rate"`;
  const hint = meant ? `; did you mean "${meant}"?` : '';
  return invalid(field, `must be ${known}, received ${JSON.stringify(name.slice(0, 60))}${hint}`);
}

function byFields(all: readonly Key[][], field: string): Request[] {
  return all.map((keys) => ({ name: nameOf(keys), field, order: 1, keys }));
}

function byPattern(model: ValidModel, name: string, field: string): Request[] {
  // The two readings differ exactly where the name has a `[*]`.
  const [low, high] = ['[0]', '[1]'].map((index) => keysOf(name.replaceAll('[*]', index)));
  const found = low && high && matching(model, low, (place) => low[place] !== high[place]);
  if (!found) throw unknownName(model, name, field);
  return byFields(found, field);
}

function byPath(model: ValidModel, name: string, field: string): Request {
  const keys = keysOf(name);
  if (!keys || !isShiftable(read(model, keys))) throw unknownName(model, name, field);
  if (isDiagonal(keys)) {
    throw invalid(field, `must be off the diagonal, which is always 1, received "${name}"`);
  }
  return { name, field, order: 1, keys };
}

function named(
  model: ValidModel,
  parameters: ModelParameters,
  name: string,
  field: string,
): Iterable<Request> {
  if (name === 'all') return byFields(marketNumbers(model, parameters), field);
  if (name === 'theta') return [{ name, field, order: 1 }];
  if (name === 'decay') return [{ name, field, order: 1, decay: true }];
  if (name === 'rho') return [{ name, field, order: 1, keys: ['rate'], along: parameters.rates }];
  const [, greek, , second] = INDEXED.exec(name) ?? [];
  const order = BY_ASSET.get(greek)?.length ?? 0;
  if (order > (second === undefined ? 0 : 1)) return byAsset(parameters, name, field);
  return name.includes('[*]') ? byPattern(model, name, field) : [byPath(model, name, field)];
}

/** With no names, the standard Greeks that the model has. Whoever gives a date wants it to move. */
export function requestsOf({ model, process, today }: Book, names?: readonly string[]): Request[] {
  const parameters = process.parameters();
  const vega = parameters.volatilities.length > 0 ? ['vega'] : [];
  const standard = ['delta', 'gamma', ...vega, 'rho', today === undefined ? 'theta' : 'decay'];
  const seen = new Set<string>();
  const requests = new Map<string, Request>();
  for (const [i, name] of (names ?? standard).entries()) {
    if (seen.has(name) || BY_QUOTES.test(name)) continue;
    seen.add(name);
    for (const request of named(model, parameters, name, names ? `greeks[${i}]` : 'greeks')) {
      if (!requests.has(request.name)) requests.set(request.name, request);
      if (requests.size > MAX_GREEKS) {
        const advice = 'name fewer at a time, as in "delta[*]"';
        throw overLimit('greeks', `come to more than the limit of ${MAX_GREEKS}: ${advice}`);
      }
    }
  }
  return [...requests.values()];
}
