// From the names of Greeks to the fields that they are derivatives by.
import { invalid, overLimit, unsupported } from '../../base/errors.js';
import { nearest } from '../../base/nearest.js';
import { fieldNames, isDiagonal, isShiftable, keysOf, read } from '../../models/fields.js';
import type { ValidModel } from '../../models/index.js';
import type { Key, ModelParameters } from '../../models/parameters.js';
import type { Book } from '../pricing/book.js';

/** A limit on the size of a job. */
export const MAX_GREEKS = 512;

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
const INDEXED = /^(delta|gamma|vega)\[(0|[1-9]\d*)\]$/;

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

function byPath(model: ValidModel, name: string, field: string): Request {
  const keys = keysOf(name);
  if (!keys || !isShiftable(read(model, keys))) {
    const meant = nearest(name, [...STANDARD, ...fieldNames(model)]);
    const known = `one of ${STANDARD.join(', ')} or a numeric field of the model, such as "model.rate"`;
    const hint = meant ? `; did you mean "${meant}"?` : '';
    throw invalid(field, `must be ${known}, received ${JSON.stringify(name.slice(0, 60))}${hint}`);
  }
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
  if (name === 'theta') return [{ name, field, order: 1 }];
  if (name === 'rho') return [{ name, field, order: 1, keys: ['rate'] }];
  if (STANDARD.includes(name)) {
    return parameters.perAsset
      ? parameters.starts.map((_, i) => byAsset(parameters, name, i, field))
      : [{ ...byAsset(parameters, name, 0, field), name }];
  }
  const [, greek, index] = INDEXED.exec(name) ?? [];
  return [greek ? byAsset(parameters, greek, Number(index), field) : byPath(model, name, field)];
}

/** With no names, the standard Greeks that the model has. */
export function requestsOf({ model, process }: Book, names?: readonly string[]): Request[] {
  const parameters = process.parameters();
  const standard = STANDARD.filter((name) => name !== 'vega' || parameters.volatilities.length > 0);
  const requests = [...new Set(names ?? standard)].flatMap((name) =>
    named(model, parameters, name, names ? `greeks[${names.indexOf(name)}]` : 'greeks'),
  );
  const distinct = [...new Map(requests.map((request) => [request.name, request])).values()];
  if (distinct.length <= MAX_GREEKS) return distinct;
  const problem = `come to ${distinct.length}, past the limit of ${MAX_GREEKS}`;
  throw overLimit('greeks', `${problem}: name fewer at a time, as in "delta[0]"`);
}
