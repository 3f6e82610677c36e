// Cuts a traced graph at a step, so that many futures can be run from one past. It needs nothing of
// the model: whatever the past hands to the future is a node of an earlier step.
import { load, Node, type Value } from './graph.js';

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
  const isPending = (input: Value): input is Node => input instanceof Node && !copies.has(input);

  // A path is a chain as long as its steps, too deep for the call stack.
  const pending = [value].filter(isPending);
  while (pending.length > 0) {
    const node = pending[pending.length - 1];
    if (isPending(node as Value)) {
      if (node.step < step) copies.set(node, load(past.push(node) - 1));
      else if (node.inputs.some(isPending)) pending.push(...node.inputs.filter(isPending));
      else copies.set(node, new Node(node.operation, node.inputs.map(copyOf), node, node.results));
    } else pending.pop();
  }
  return { past, future: copyOf(value) };
}
