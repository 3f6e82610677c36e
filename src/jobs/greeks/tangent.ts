// The pathwise derivative of a traced graph by a parameter that tracing has folded into its
// constants. The graph is walked beside that of the same job with the parameter nudged. The slopes
// of the constants are read from their differences, and the chain rule does the rest, so no path is
// simulated at the nudged value and no difference of two payoffs is ever taken.
import { add, lookup, weightedSum } from '../../program/arithmetic.js';
import { chainRule } from '../../program/derivative.js';
import type { Node, Value } from '../../program/graph.js';

export interface Tangent {
  /** Of a value, given its twin in the nudged graph. It means nothing once `failure` is set. */
  slope(value: Value, twin: Value): Value;
  /** The operations that were reached by something that moves. */
  moving: Set<Node['operation']>;
  /** `shape` if the two graphs differ by more than a nudge, `rule` if an operation has no slope. */
  failure?: 'shape' | 'rule';
}

/** A nudge that changes a constant by more than this has crossed a jump. */
const LARGEST_CHANGE = 1e-3;
/** Each adds to its first input, the log spot, an amount that does not depend on it. */
const ADDING_KERNELS = new Set<Node['operation']>(['hestonLogEuler', 'hestonQe', 'hestonTg']);

function haveSameShape(a: Node, b: Node): boolean {
  const sameSize = a.inputs.length === b.inputs.length && a.data.length === b.data.length;
  return sameSize && a.operation === b.operation && a.tag === b.tag;
}

export function tangentOver(nudge: number): Tangent {
  const slopes = new Map<Node, Value>();
  const tangent: Tangent = { slope, moving: new Set() };

  function mismatch(): 0 {
    tangent.failure = 'shape';
    return 0;
  }

  /** The walk goes on with a stand-in, to find what else moves. */
  function withoutRule(node: Node): Value {
    tangent.failure ??= 'rule';
    return node;
  }

  function slopeOf(value: Value, twin: Value): Value {
    if (value === twin || Object.is(value, twin)) return 0;
    if (typeof value !== typeof twin) return mismatch();
    if (typeof value !== 'number') return slopes.get(value) ?? 0;
    const change = (twin as number) - value;
    const small = Math.abs(change) <= LARGEST_CHANGE * Math.max(1, Math.abs(value));
    return small ? change / nudge : mismatch();
  }

  /** Undefined where none of the data moves. */
  function dataSlopes({ data }: Node, twin: Node): number[] | undefined {
    let same = data === twin.data ? data.length : 0;
    while (same < data.length && data[same] === twin.data[same]) same++;
    if (same === data.length) return undefined;
    return Array.from(data, (entry, i) => slopeOf(entry, twin.data[i]) as number);
  }

  function derive(node: Node, twin: Node): Value {
    const { operation, inputs } = node;
    const ofInputs = inputs.map((input, i) => slopeOf(input, twin.inputs[i]));
    const ofData = dataSlopes(node, twin);
    const lastMoving = ofInputs.findLastIndex((entry) => entry !== 0);
    if (operation === 'second' || (lastMoving < 0 && !ofData)) return 0;
    tangent.moving.add(operation);

    if (ADDING_KERNELS.has(operation) && lastMoving === 0 && !ofData) return ofInputs[0];
    const chained = chainRule(node, ofInputs) ?? withoutRule(node);
    if (!ofData) return chained;
    if (operation === 'lookup') return lookup(ofData, inputs[0]);
    return operation === 'weightedSum'
      ? add(chained, weightedSum(ofData, inputs))
      : withoutRule(node);
  }

  function slope(value: Value, twin: Value): Value {
    // A path is a chain as long as its steps, too deep for the call stack.
    const pending: [Node, Node][] = [];
    const visit = (a: Value, b: Value): void => {
      if (typeof a === 'number' || typeof b === 'number' || a === b || slopes.has(a)) return;
      if (haveSameShape(a, b)) pending.push([a, b]);
      else mismatch();
    };
    visit(value, twin);
    while (pending.length > 0 && tangent.failure !== 'shape') {
      const depth = pending.length;
      const [node, other] = pending[depth - 1];
      if (!slopes.has(node)) {
        for (let i = 0; i < node.inputs.length; i++) visit(node.inputs[i], other.inputs[i]);
        if (pending.length > depth) continue;
        slopes.set(node, derive(node, other));
      }
      pending.pop();
    }
    return slopeOf(value, twin);
  }

  return tangent;
}
