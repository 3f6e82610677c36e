// A scenario is a set of moves of the model's fields. Here it becomes a model.
import * as v from 'valibot';
import { invalid, PathwiseError } from '../../base/errors.js';
import { finite, record } from '../../base/fields.js';
import { nearest } from '../../base/nearest.js';
import { parse } from '../../base/parse.js';
import { fieldNames, keysOf, withField } from '../../models/fields.js';
import { modelSchema, type ValidModel } from '../../models/index.js';
import type { Key } from '../../models/parameters.js';
import { matching, nameOf } from '../greeks/expand.js';

const MOVE = 'a number, { add: number } or { times: number }';

const [adding, scaling] = [record({ add: finite }), record({ times: finite })];
const anyMove = v.union([finite, adding, scaling], MOVE);

/** A union would blame `add` for whatever is wrong with `times`. */
const moveSchema = v.lazy((move) => {
  const keys = typeof move === 'object' && move !== null ? Object.keys(move) : [];
  return keys.some((key) => key.startsWith('t')) ? scaling : anyMove;
});

export const scenarioSchema = v.pipe(
  v.custom<Record<string, Move>>((input) => !Array.isArray(input), 'an object'),
  v.record(v.string(), moveSchema, 'an object'),
);

/** A number takes the field's place. */
export type Move = v.InferOutput<typeof moveSchema>;
/** Moves by the paths of their fields, such as `model.assets[*].spot`. They apply in this order. */
export type Scenario = Record<string, Move>;

function moved(value: number, move: Move): number {
  if (typeof move === 'number') return move;
  return 'add' in move ? value + move.add : value * move.times;
}

/** Each once, although a pattern meets a correlation on both sides of the diagonal. */
function fieldsOf(model: ValidModel, path: string): Key[][] {
  // The two readings differ exactly where the path has a `[*]`.
  const [low, high] = ['[0]', '[1]'].map((index) => keysOf(path.replaceAll('[*]', index)));
  const found = low && high && matching(model, low, (place) => low[place] !== high[place]);
  const field = path.slice(0, 60);
  if (!found) {
    const meant = nearest(path, fieldNames(model));
    const hint = meant ? `; did you mean "${meant}"?` : ', such as "model.rate"';
    throw invalid(field, `is not a numeric field of the model${hint}`);
  }
  if (found.length === 0 && !path.includes('[*]')) {
    throw invalid(field, 'is on the diagonal, which is always 1');
  }
  return [...new Map(found.map((keys) => [nameOf(keys), keys])).values()];
}

export function modelUnder(scenario: Scenario, base: ValidModel): ValidModel {
  let model = base;
  for (const [path, move] of Object.entries(scenario)) {
    for (const keys of fieldsOf(base, path)) {
      model = withField(model, keys, (value) => moved(value, move));
    }
  }
  return parse(modelSchema, model, 'model');
}

/** The same error, said of one scenario: `scenarios[3].model.rho must be …`. */
export function inScenario(index: number, error: unknown): unknown {
  if (!(error instanceof PathwiseError) || error.code === 'LIMIT') return error;
  const { code, message, path } = error;
  const scenario = `scenarios[${index}]`;
  if (path === undefined) return new PathwiseError(code, `${scenario}: ${message}`, scenario);
  const joint = message.startsWith(path) ? '.' : ': ';
  return new PathwiseError(code, scenario + joint + message, `${scenario}.${path}`);
}
