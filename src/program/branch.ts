// Cuts a traced graph at a step, so that many futures can be run from one past. It needs nothing of
// the model: whatever the past hands to the future is a node of an earlier step.
import { load, Node, type Value } from './graph.js';
import { walk } from './walk.js';

export interface Branch {
  /** What the future needs to know of the past. */
  past: Node[];
  /** The value again, with past[i] read from column i of the batch's input. */
  future: Value;
}

export function branchAt(value: Value, step: number): Branch {
  const past: Node[] = [];
  const copies = new Map<Value, Node>();
  const copyOf = (input: Value): Value => copies.get(input) ?? input;
  walk(
    [value],
    (node) => {
      if (node.step < step && !copies.has(node)) copies.set(node, load(past.push(node) - 1));
      return !copies.has(node);
    },
    (node) =>
      copies.set(node, new Node(node.operation, node.inputs.map(copyOf), node, node.results)),
  );
  return { past, future: copyOf(value) };
}
