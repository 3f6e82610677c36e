// Which nodes of a graph move with the inputs, and so have a derivative worth finding.
import { Node, type Value } from './graph.js';

const FLAT = new Set<Node['operation']>([
  'less',
  'lessEqual',
  'equal',
  'floor',
  'second',
  'lookup',
]);

const HELD = 1;

/** The same value, through which an adjoint passes no slope. */
export function held(value: Value): Value {
  return new Node('copy', [value], { tag: HELD });
}

/** Whether a node's value moves smoothly with this one of its inputs. */
export function passesSlope({ operation, tag }: Node, index: number): boolean {
  if (operation === 'copy') return tag !== HELD;
  return !FLAT.has(operation) && !(operation === 'select' && index === 0);
}

/**
 * Tells whether a value moves with the inputs whose index is below `moving`. `nodes` must come from
 * the latest call of `distinctNodes`, and the answers hold until the next.
 */
export function activityOf(
  nodes: readonly Node[],
  moving = Number.POSITIVE_INFINITY,
): (value: Value) => boolean {
  const active = new Uint8Array(nodes.length);
  const isActive = (value: Value): boolean =>
    typeof value !== 'number' && active[value.position] === 1;
  for (const node of nodes) {
    const source = (node.operation === 'input' && node.tag < moving) || node.pullBack !== undefined;
    active[node.position] = Number(
      source || node.inputs.some((input, i) => isActive(input) && passesSlope(node, i)),
    );
  }
  return isActive;
}
