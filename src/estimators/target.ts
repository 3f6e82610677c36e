// What is to be estimated: any number of expectations on shared noise. Prices, books, Greeks and
// differences between grids are all Targets, so each gets every variance reduction.

import type { PathwiseError } from '../base/errors.js';
import type { Batch } from '../engines/engine.js';
import type { Work } from '../engines/work.js';
import type { Noise } from '../models/noise/noise.js';
import type { Space } from '../models/noise/quasi-random.js';
import { abs, multiplyAdd, subtract } from '../program/arithmetic.js';
import type { Reuse } from '../program/cache.js';
import { present, type Value } from '../program/graph.js';

export interface Control {
  value: Value;
  /** Its expectation under the process as simulated. */
  mean: Value;
  /** The size of the numbers that it is the difference of, which says what is only rounding. */
  scale?: number;
  /** A coefficient that is given and not fitted. `withSlopesApplied` takes such a control out. */
  slope?: number;
}

export interface Quantity {
  value: Value;
  controls: readonly Control[];
  /** Whether it lies on both sides of its baseline, so that its mean hides how often it pays. */
  signed?: boolean;
  /** Its value on a path where nothing happens. Only the rest counts as paying. Default: 0. */
  baseline?: Value;
  /** Reported, but in no total, not held to the tolerance, and of no weight where sampling adapts. */
  incidental?: boolean;
}

/** One path of a sample, and its likelihood ratio. A sample is the average of its draws. */
export interface Draw {
  noise: Noise;
  weight: Value;
}

export interface Target extends Space {
  /** Whether the sum of the quantities is wanted too, after them. */
  total?: boolean;
  /** Whether that sum is known to be 0 on every path. */
  hedged?: boolean;
  trace(noise: Noise): Quantity[];
  /** If programs made from this very `trace` may be kept. A target with another has none. */
  reuse?: Reuse & { trace: Target['trace'] };
  /** Whether no price jumps as the path moves a little. */
  continuous?: boolean;
  /** Two parts of what is at stake, if each needs a drift of its own. */
  sides?: readonly Target['trace'][];
  /** The rate of the jumps that `jumps: 'stratified'` looks for, and the time up to which it does. */
  rareJumps?: { intensity: number; until: number };
  /** The slot of the draw within each step that the payoff reads, if it reads one. */
  watchedSlot?: number;
  /** Says why a batch gave moments that are not finite. */
  diagnose?(draws: () => Draw[], batch: Batch): Work<PathwiseError>;
}

/** `purpose` tells apart the programs that are made from one target. */
export function reuseOf({ reuse, trace }: Target, purpose: string): Reuse | undefined {
  return reuse?.trace === trace ? { key: purpose + reuse.key, inputs: reuse.inputs } : undefined;
}

/** How far a quantity lies from its baseline. */
export function departure({ value, baseline = 0 }: Quantity): Value {
  return abs(subtract(value, baseline));
}

/** The quantity less each control that has a `slope`, with that control's mean added back. */
export function withSlopesApplied(quantity: Quantity): Quantity {
  const controls = quantity.controls.filter(({ slope }) => slope === undefined);
  if (controls.length === quantity.controls.length) return quantity;
  let { value, baseline = 0 } = quantity;
  for (const { value: own, mean, slope = 0 } of quantity.controls) {
    value = multiplyAdd(subtract(mean, own), slope, value);
    baseline = multiplyAdd(mean, slope, baseline);
  }
  return { ...quantity, value, baseline, controls, signed: true };
}

/** Σ weights[i] quantities[i], controls and all. They must have the same controls, in order. */
export function combine(weights: readonly number[], quantities: readonly Quantity[]): Quantity {
  const over = (part: (quantity: Quantity) => Value): Value =>
    quantities.reduce<Value>((sum, quantity, i) => multiplyAdd(part(quantity), weights[i], sum), 0);
  return {
    ...quantities[0],
    value: over(({ value }) => value),
    baseline: over(({ baseline = 0 }) => baseline),
    controls: quantities[0].controls.map((_, i) => {
      let mean: Value = 0;
      let scale = 0;
      for (const [j, { controls }] of quantities.entries()) {
        mean = multiplyAdd(controls[i].mean, weights[j], mean);
        scale += Math.abs(weights[j] * (controls[i].scale ?? present(controls[i].mean)));
      }
      return { value: over(({ controls }) => controls[i].value), mean, scale };
    }),
  };
}
