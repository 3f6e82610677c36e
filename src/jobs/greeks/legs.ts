// A book's Greek is the sum of those of its positions. Each is studied alone, as a leg, and so gets
// the method and the bump that suit it. The legs still share their random numbers.
import { indexOf } from '../../base/grid.js';
import type { Control, Quantity } from '../../estimators/target.js';
import { multiplyAdd, sum } from '../../program/arithmetic.js';
import { present } from '../../program/graph.js';
import type { Plan } from '../pricing/plan.js';

/** Each position as a plan of its own, on the book's grid as far as its maturity. */
export function legsOf(plan: Plan): Plan[] {
  if (!plan.total) return [plan];
  return plan.positions.map((position, i) => ({
    ...plan,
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
  const controls: Required<Control>[] = [];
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
