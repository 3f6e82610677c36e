// The fields that one name stands for, when it is `all` or holds a `[*]`.
import { isDiagonal, isShiftable, read } from '../../models/fields.js';
import type { ValidModel } from '../../models/index.js';
import { type Key, type ModelParameters, scaleAt } from '../../models/parameters.js';

/** Where a curve or a surface has its knots. */
const AXES = new Set<Key>(['times', 'spots']);

export function nameOf(keys: readonly Key[]): string {
  let name = 'model';
  for (const key of keys) name += typeof key === 'number' ? `[${key}]` : `.${key}`;
  return name;
}

function isBelowDiagonal([name, row, column]: readonly Key[]): boolean {
  return name === 'correlation' && row > column;
}

/** Every market number, in the order of the model's schema. A correlation comes once, as i < j. */
export function marketNumbers(model: ValidModel, { scales }: ModelParameters): Key[][] {
  const found: Key[][] = [];
  const visit = (value: unknown, keys: Key[]): void => {
    if (typeof value === 'number') {
      const repeated = isDiagonal(keys) || isBelowDiagonal(keys);
      if (!repeated && scaleAt(scales, keys) !== 'date') found.push(keys);
    } else if (Array.isArray(value)) {
      for (const [i, entry] of value.entries()) visit(entry, [...keys, i]);
    } else if (typeof value === 'object' && value !== null) {
      for (const [key, inner] of Object.entries(value)) {
        if (!(AXES.has(key) && isShiftable(value))) visit(inner, [...keys, key]);
      }
    }
  };
  visit(model, []);
  return found;
}

/**
 * The fields that match a path in which `anyAt` marks the places of `[*]`. A list may be empty, or
 * hold formulas beside numbers. Undefined if the path leads to no field for any other reason.
 */
export function matching(
  model: ValidModel,
  pattern: readonly Key[],
  anyAt: (place: number) => boolean,
): Key[][] | undefined {
  const found: Key[][] = [];
  let astray = false;
  const visit = (value: unknown, keys: Key[]): void => {
    const place = keys.length;
    if (place === pattern.length && isShiftable(value)) found.push(keys);
    else if (place === pattern.length || value === undefined) astray = true;
    else if (!anyAt(place)) visit(read(value, [pattern[place]]), [...keys, pattern[place]]);
    else if (!Array.isArray(value)) astray = true;
    else for (const [i, entry] of value.entries()) visit(entry, [...keys, i]);
  };
  visit(model, []);
  if (astray && found.length === 0) return undefined;
  return found
    .filter((keys) => !isDiagonal(keys))
    .map((keys) => (isBelowDiagonal(keys) ? [keys[0], keys[2], keys[1]] : keys));
}
