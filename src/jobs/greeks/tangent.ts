// The pathwise derivative of a traced graph by a parameter that tracing has folded into its
// constants. The graph is walked beside that of the same job with the parameter nudged. The slopes
// of the constants are read from their differences, and the chain rule does the rest, so no path is
// simulated at the nudged value and no difference of two payoffs is ever taken.
import { add, lookup, weightedSum } from '../../program/arithmetic.js';
import { chainRule } from '../../program/derivative.js';
import type { Node, Value } from '../../program/graph.js';
import { walk } from '../../program/walk.js';

export interface Tangent {
  /** Of a value, given its counterpart in the nudged graph. It means nothing once `failure` is set. */
  slope(value: Value, nudged: Value): Value;
  /** The operations that were reached by something that moves. */
  moving: Set<Node['operation']>;
  /** `shape` if the two graphs differ by more than a nudge, `rule` if an operation has no slope. */
  failure?: 'shape' | 'rule';
}

/** A nudge is some 1e-7, so a constant that changes by more than this has crossed a jump. */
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

  function slopeOf(value: Value, nudged: Value): Value {
    if (value === nudged || Object.is(value, nudged)) return 0;
    if (typeof value !== typeof nudged) return mismatch();
    if (typeof value !== 'number') return slopes.get(value) ?? 0;
    const change = (nudged as number) - value;
    const small = Math.abs(change) <= LARGEST_CHANGE * Math.max(1, Math.abs(value));
    return small ? change / nudge : mismatch();
  }

  /** Undefined where none of the data moves. */
  function dataSlopes({ data }: Node, nudged: Node): number[] | undefined {
    let same = data === nudged.data ? data.length : 0;
    while (same < data.length && data[same] === nudged.data[same]) same++;
    if (same === data.length) return undefined;
    return Array.from(data, (entry, i) => slopeOf(entry, nudged.data[i]) as number);
  }

  function derive(node: Node, nudged: Node): Value {
    const { operation, inputs } = node;
    const ofInputs = inputs.map((input, i) => slopeOf(input, nudged.inputs[i]));
    const ofData = dataSlopes(node, nudged);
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

  function slope(value: Value, nudged: Value): Value {
    // The counterparts of the nodes that the walk has entered and not yet left.
    const open: Node[] = [];
    const enter = (node: Node, index: number): boolean => {
      const other = open.at(-1)?.inputs[index] ?? nudged;
      if (typeof other === 'number' || other === node || slopes.has(node)) return false;
      if (!haveSameShape(node, other)) mismatch();
      if (tangent.failure === 'shape') return false;
      open.push(other);
      return true;
    };
    walk([value], enter, (node) => {
      const other = open.pop() as Node;
      if (tangent.failure !== 'shape') slopes.set(node, derive(node, other));
    });
    return slopeOf(value, nudged);
  }

  return tangent;
}
