// The target of a price whose program may be kept. The spots, curves and dividends are its inputs,
// and all else that the trace reads is in its key.

import { extended } from '../../base/extended.js';
import { remembered } from '../../base/remembered.js';
import type { Target } from '../../estimators/target.js';
import { withField } from '../../models/fields.js';
import { processOf, type ValidModel } from '../../models/index.js';
import type { Key } from '../../models/parameters.js';
import { present } from '../../program/graph.js';
import { hedgeConstants } from '../reduction/hedge.js';
import { formulasOf, livePlan } from './live.js';
import { type Plan, targetOf } from './plan.js';

/** Limits, in states times steps and in characters. A larger job is traced faster on plain numbers. */
const MOST_STATES = 4096;
const LONGEST_KEY = 2 ** 16;
const MOST_INPUTS = 256;
/** These are worked into tables, or decide the form of a formula. */
const FIXED_FIELDS: readonly Key[] = ['surface', 'correlation', 'parameters'];

/** A zero stays a plain number, since whatever it multiplies then drops out of the program. */
function isInput(keys: readonly Key[], value: number): boolean {
  return value !== 0 && !keys.some((key) => FIXED_FIELDS.includes(key));
}

/** The model with its inputs blanked out, and their values. */
const shapeOf = remembered((model: ValidModel) => {
  const found: [readonly Key[], number][] = [];
  processOf(model, undefined, (keys, value) => {
    if (isInput(keys, value)) found.push([keys, value]);
    return value;
  });
  if (found.length > MOST_INPUTS) return undefined;
  const blank = found.reduce((rest, [keys]) => withField(rest, keys, () => Number.NaN), model);
  return { text: JSON.stringify(blank), values: found.map(([, value]) => value) };
}, new WeakMap());

/** What is learned from paths, or traced under another model, is written into the program. */
function isReusable({ process, positions, methods, times, preintegration }: Plan): boolean {
  if (preintegration?.fitted) return true;
  const states = process.names.length * times.length * positions.length;
  // One plain step is compiled in less time than its key is made.
  if (states > MOST_STATES || (states <= 2 && !methods.sampling)) return false;
  if (methods.importance || methods.allocation === 'optimal') return false;
  return (
    !methods.controls?.includes('black-scholes') &&
    !positions.some(({ contract }) => contract.train)
  );
}

/** In place of `make`, for an estimate under the plan's own methods. Each `make` has its `purpose`. */
export function reusableTarget(plan: Plan, make = targetOf, purpose = 'price'): Target {
  const target = make(plan);
  const shape = isReusable(plan) ? shapeOf(plan.model) : undefined;
  if (!shape) return target;
  const { process, positions, methods, total, times } = plan;
  const formulas = formulasOf(plan);
  const payoffs = [...positions, ...formulas].map(({ payoff }) => payoff);
  const hedge = methods.controls?.includes('hedge') && hedgeConstants(process, times);
  const key =
    shape.text + JSON.stringify([purpose, process.scheme, methods, total, payoffs, times, hedge]);
  if (key.length > LONGEST_KEY) return target;

  // Such a program serves only this very market, under another seed or tolerance.
  if (plan.preintegration?.fitted)
    return extended(target, {
      reuse: { key: key + shape.values, inputs: [], trace: target.trace },
    });

  let live: Target | undefined;
  const trace: Target['trace'] = (noise) => {
    live ??= make(livePlan(plan, isInput).plan);
    return live.trace(noise);
  };
  const inputs = shape.values.concat(
    formulas.map(({ value }) => value),
    (plan.preintegration?.pivot ?? []).map(present),
  );
  return extended(target, { trace, reuse: { key, inputs, trace } });
}
