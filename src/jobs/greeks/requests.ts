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

export interface Request {
  name: string;
  /** Its place in the job, for errors. */
  field: string;
  order: 1 | 2;
  /** The way from the model to what moves. Theta has none: it is by the maturity, and negated. */
  keys?: readonly Key[];
  /** Whether the derivative is by the square root of that. */
  byRoot?: boolean;
}

const STANDARD = ['delta', 'gamma', 'vega', 'rho', 'theta'];
const INDEXED = /^(delta|gamma|vega)\[(0|[1-9]\d*|\*)\]$/;

function byAsset(
  { starts, volatilities }: ModelParameters,
  greek: string,
  index: number,
  field: string,
): Request {
  const all = greek === 'vega' ? volatilities : starts.map((keys) => ({ keys }));
  if (all.length === 0) {
    throw unsupported(
      field,
      'is vega, but an sde has no one volatility: name a field, as in "model.parameters.sigma"',
    );
  }
  const name = `${greek}[${index}]`;
  if (index >= all.length) {
    throw invalid(field, `must have an index below ${all.length}, received "${name}"`);
  }
  return { name, field, order: greek === 'gamma' ? 2 : 1, ...all[index] };
}

function unknownName(model: ValidModel, name: string, field: string): PathwiseError {
  const meant = nearest(name, [...STANDARD, 'all', ...fieldNames(model)]);
  const known = `one of ${STANDARD.join(', ')}, all or a numeric field of the model, such as "model.rate"`;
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
): Request[] {
  const ofEach = (greek: string): Request[] =>
    parameters.starts.map((_, i) => byAsset(parameters, greek, i, field));
  if (name === 'all') return byFields(marketNumbers(model, parameters), field);
  if (name === 'theta') return [{ name, field, order: 1 }];
  if (name === 'rho') return [{ name, field, order: 1, keys: ['rate'] }];
  if (STANDARD.includes(name)) {
    return parameters.perAsset ? ofEach(name) : [{ ...byAsset(parameters, name, 0, field), name }];
  }
  const [, greek, index] = INDEXED.exec(name) ?? [];
  if (greek) return index === '*' ? ofEach(greek) : [byAsset(parameters, greek, +index, field)];
  return name.includes('[*]') ? byPattern(model, name, field) : [byPath(model, name, field)];
}

/** With no names, the standard Greeks that the model has. */
export function requestsOf({ model, process }: Book, names?: readonly string[]): Request[] {
  const parameters = process.parameters();
  const standard = STANDARD.filter((name) => name !== 'vega' || parameters.volatilities.length > 0);
  const seen = new Set<string>();
  const requests = new Map<string, Request>();
  for (const [i, name] of (names ?? standard).entries()) {
    if (seen.has(name)) continue;
    seen.add(name);
    for (const request of named(model, parameters, name, names ? `greeks[${i}]` : 'greeks')) {
      if (!requests.has(request.name)) requests.set(request.name, request);
    }
    if (requests.size > MAX_GREEKS) {
      const problem = `come to ${requests.size} or more, past the limit of ${MAX_GREEKS}`;
      throw overLimit('greeks', `${problem}: name fewer at a time, as in "delta[*]"`);
    }
  }
  return [...requests.values()];
}
