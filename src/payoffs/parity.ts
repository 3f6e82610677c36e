// A call is its put plus a forward, whose value is known: (A - K)⁺ = (K - A)⁺ + A - K. The put is
// bounded, so it has an error bar even where the call's variance is infinite.
import type { Path } from '../models/paths/path.js';
import { multiply, multiplyAdd } from '../program/arithmetic.js';
import type { Value } from '../program/graph.js';
import type { Contract } from './contract.js';

/** The contract that pays `puts` of the put, and `forward` for certain. */
export function byParity(put: Contract, puts: number, forward: Value, paidAt: number): Contract {
  const baseline = (path: Path): Value => multiply(forward, path.discount(paidAt));
  const plusForward =
    (trace: Contract['trace']): Contract['trace'] =>
    (path) =>
      multiplyAdd(trace(path), puts, baseline(path));
  return {
    ...put,
    baseline,
    trace: plusForward(put.trace),
    conditional: put.conditional && plusForward(put.conditional),
  };
}
