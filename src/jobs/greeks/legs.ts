// A book's Greek is the sum of those of its positions. Each is studied alone, as a leg, and so gets
// the method and the bump that suit it. The legs still share their random numbers.
import { indexOf } from '../../base/grid.js';
import { remembered } from '../../base/remembered.js';
import type { Control, Quantity } from '../../estimators/target.js';
import type { Noise } from '../../models/noise/noise.js';
import type { Path } from '../../models/paths/path.js';
import { multiplyAdd, sum } from '../../program/arithmetic.js';
import { present } from '../../program/graph.js';
import type { Plan } from '../pricing/plan.js';

type Tracer = (noise: Noise) => Path;

interface Leg extends Plan {
  /** In a book, by model and grid. */
  tracers?: Map<string, Tracer>;
}

/** The path of a process on a grid. In a book, the legs that ask for the same one share its trace. */
export function tracerOf({ model, process, times, tracers }: Leg): Tracer {
  const trace: Tracer = (noise) => process.trace(times, noise);
  if (!tracers) return trace;
  const key = JSON.stringify([model, times]);
  const shared = tracers.get(key) ?? remembered(trace, new WeakMap());
  tracers.set(key, shared);
  return shared;
}

/** Each position as a plan of its own, on the book's grid as far as its maturity. */
export function legsOf(plan: Plan): Leg[] {
  if (!plan.total) return [plan];
  const tracers = new Map<string, Tracer>();
  return plan.positions.map((position, i) => ({
    ...plan,
    tracers,
    total: false,
    positions: [position],
    controls: [plan.controls[i]],
    times: position.contract.under
      ? plan.times
      : plan.times.slice(0, indexOf(plan.times, position.payoff.maturity) + 1),
  }));
}

/**
 * Controls are added up place by place, weighted by how much of each leg is held. Kept apart, they
 * would soon outnumber the replicates that their coefficients are fitted to.
 */
export function totalOf(parts: readonly Quantity[], held: readonly number[]): Quantity {
  if (parts.length === 1) return parts[0];
  const controls: (Control & { scale: number })[] = [];
  for (const [leg, part] of parts.entries()) {
    for (const [i, { value, mean, scale = present(mean) }] of part.controls.entries()) {
      const before = controls[i] ?? { value: 0, mean: 0, scale: 0 };
      controls[i] = {
        value: multiplyAdd(value, held[leg], before.value),
        mean: multiplyAdd(mean, held[leg], before.mean),
        scale: before.scale + Math.abs(held[leg] * scale),
      };
    }
  }
  return { ...parts[0], value: sum(parts.map(({ value }) => value)), controls };
}
