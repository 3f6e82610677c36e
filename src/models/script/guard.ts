// Makes a result NaN on any path where a value that must be finite is not, at almost no cost. A sum
// or a product is finite only if its terms are, so a running total is checked once, at its end.
import { add } from '../../program/arithmetic.js';
import { Node, type Value } from '../../program/graph.js';
import { walk } from '../../program/walk.js';

const CONTAGIOUS = new Set<Node['operation']>(['add', 'subtract', 'multiply', 'multiplyAdd']);

/** `result` where all the values are finite, and NaN elsewhere, since 0 times ∞ is NaN. */
export function whereFinite(values: Iterable<Value>, result: Value): Value {
  let fault: Value = 0;
  for (const value of values) {
    if (typeof value !== 'number') fault = new Node('multiplyAdd', [value, 0, fault]);
    else if (!Number.isFinite(value)) return Number.NaN;
  }
  return add(result, fault);
}

export class Guard {
  /** Finite on every path that is not already lost. */
  private readonly finite = new Set<Value>();
  /** The values to check at the end. The others are finite if these are. */
  private readonly watched = new Set<Value>();

  isFinite(value: Value): boolean {
    return typeof value === 'number' ? Number.isFinite(value) : this.finite.has(value);
  }

  trust(value: Value): void {
    this.finite.add(value);
  }

  /** Demands that the value be finite, without looking at what it is made of. */
  watch(value: Value): void {
    if (this.isFinite(value)) return;
    this.finite.add(value);
    this.watched.add(value);
  }

  /** A spot is a known multiple of an exponential, and a fused sum reads the factors, not the spot. */
  watchInput(value: Value): void {
    const scaled = typeof value !== 'number' && value.operation === 'multiply';
    for (const factor of scaled ? value.inputs : [value]) this.watch(factor);
    this.trust(value);
  }

  /** Demands that the value be finite, and stops watching its terms, which are then finite too. */
  demand(value: Value): void {
    if (this.isFinite(value)) return;
    walk([value], (term) => {
      const known = this.finite.has(term);
      this.finite.add(term);
      this.watched.delete(term);
      return !known && CONTAGIOUS.has(term.operation);
    });
    this.watched.add(value);
  }

  applyTo(result: Value): Value {
    return whereFinite(this.watched, result);
  }
}
