// The numeric fields of a model, reached by path. A curve or a surface counts as one field too,
// which moves by a parallel shift.

import { meanOf } from '../base/math/mean.js';
import { parse } from '../base/parse.js';
import { modelSchema, type ValidModel } from './index.js';
import type { Key } from './parameters.js';

type Holder = Record<Key, unknown>;

const PATH = /^model(\.[^.[\]]+|\[(0|[1-9]\d*)\])+$/;

/** `model.assets[0].spot` gives assets, 0, spot. */
export function keysOf(path: string): Key[] | undefined {
  if (!PATH.test(path)) return undefined;
  return [...path.matchAll(/\.([^.[]+)|\[(\d+)\]/g)].map(
    ([, name, index]) => name ?? Number(index),
  );
}

function isHolder(value: unknown): value is Holder {
  return typeof value === 'object' && value !== null;
}

export function read(root: unknown, keys: readonly Key[]): unknown {
  return keys.reduce((value: unknown, key) => {
    const fits = isHolder(value) && Array.isArray(value) === (typeof key === 'number');
    return fits && Object.hasOwn(value, key) ? value[key] : undefined;
  }, root);
}

/** The key under which a curve or a surface keeps its levels. */
function levelsKey(value: unknown): string | undefined {
  return ['values', 'volatilities'].find((key) => Array.isArray(read(value, [key])));
}

export function isShiftable(value: unknown): boolean {
  return typeof value === 'number' || levelsKey(value) !== undefined;
}

/** The number itself, or the mean level of a curve or a surface. */
export function levelOf(value: unknown): number {
  const key = levelsKey(value);
  if (key === undefined) return value as number;
  return meanOf((read(value, [key]) as (number | number[])[]).flat());
}

/** Those outside lists, as hints for a misspelt name. */
export function fieldNames(value: unknown, path = 'model'): string[] {
  if (isShiftable(value)) return [path];
  if (!isHolder(value) || Array.isArray(value)) return [];
  return Object.entries(value).flatMap(([key, inner]) => fieldNames(inner, `${path}.${key}`));
}

function changed(value: unknown, keys: readonly Key[], change: (x: number) => number): unknown {
  if (typeof value === 'number') return change(value);
  const [key = levelsKey(value), ...rest] = keys;
  if (!Array.isArray(value)) {
    return { ...(value as Holder), [key as Key]: changed(read(value, [key as Key]), rest, change) };
  }
  return value.map((entry, i) =>
    key === undefined || key === i ? changed(entry, rest, change) : entry,
  );
}

/** A copy with one field changed. A correlation changes on both sides of the diagonal. */
export function withField(
  model: ValidModel,
  keys: readonly Key[],
  change: (x: number) => number,
): ValidModel {
  const [name, row, column] = keys;
  const once = changed(model, keys, change);
  return (name === 'correlation' ? changed(once, [name, column, row], change) : once) as ValidModel;
}

export function isDiagonal([name, row, column]: readonly Key[]): boolean {
  return name === 'correlation' && row === column;
}

export function withDividendDates<Given extends ValidModel>(
  model: Given,
  move: (time: number) => number,
): Given {
  if (model.kind === 'multi-asset') {
    const assets = model.assets.map((asset) => ({
      ...asset,
      model: withDividendDates(asset.model, move),
    }));
    return { ...model, assets };
  }
  if (!('spot' in model) || !model.cashDividends) return model;
  const cashDividends = model.cashDividends.map((paid) => ({ ...paid, time: move(paid.time) }));
  return { ...model, cashDividends };
}

/** For a model that has been changed. A correlation matrix is large, and is checked when used. */
export function checkRanges(model: ValidModel): void {
  parse(modelSchema, 'correlation' in model ? { ...model, correlation: [[1]] } : model);
}
