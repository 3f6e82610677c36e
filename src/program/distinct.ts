// The nodes that some roots depend on, with equal ones merged. This is how payoffs, controls and
// bumped models that were traced apart come to share their work.
import type { Node, Value } from './graph.js';

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

function mix(hash: number, value: number): number {
  number[0] = value;
  const mixed = Math.imul(hash ^ words[0], 0x9e3779b1) ^ words[1];
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

function hashOf({ operation, inputs, data, tag }: Node): number {
  let hash = mix(operation.length + (operation.charCodeAt(1) << 8), tag);
  for (const input of inputs) {
    hash = typeof input === 'number' ? mix(hash, input) : mix(~hash, input.position);
  }
  for (let i = 0; i < data.length && i < 16; i++) hash = mix(hash, data[i]);
  return hash >> 2;
}

function sameValue(a: Value, b: Value): boolean {
  if (typeof a === 'number' || typeof b === 'number') return Object.is(a, b);
  return a.position === b.position;
}

function sameData(a: ArrayLike<number>, b: ArrayLike<number>): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (!Object.is(a[i], b[i])) return false;
  return true;
}

function sameNode(a: Node, b: Node): boolean {
  if (a.operation !== b.operation || a.tag !== b.tag) return false;
  if (a.inputs.length !== b.inputs.length) return false;
  return a.inputs.every((input, i) => sameValue(input, b.inputs[i])) && sameData(a.data, b.data);
}

/**
 * Inputs come before their users. Afterwards, and until the next call, the `position` of any node
 * reached says which entry stands for it.
 */
export function distinctNodes(roots: readonly Node[]): Node[] {
  const nodes: Node[] = [];
  const byHash = new Map<number, Node>();

  const place = (node: Node): void => {
    node.visitor = byHash;
    for (let hash = hashOf(node); ; hash++) {
      const other = byHash.get(hash);
      if (other === undefined) {
        byHash.set(hash, node);
        node.position = nodes.push(node) - 1;
        return;
      }
      if (sameNode(node, other)) {
        node.position = other.position;
        return;
      }
    }
  };

  // A path is a chain as long as its steps, too deep for the call stack.
  const pending = roots.toReversed();
  while (pending.length > 0) {
    const node = pending[pending.length - 1];
    const depth = pending.length;
    if (node.visitor !== byHash) {
      for (let i = node.inputs.length - 1; i >= 0; i--) {
        const input = node.inputs[i];
        if (typeof input !== 'number' && input.visitor !== byHash) pending.push(input);
      }
      if (pending.length > depth) continue;
      place(node);
    }
    pending.pop();
  }
  return nodes;
}
