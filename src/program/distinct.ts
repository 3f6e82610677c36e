// The nodes that some roots depend on, with equal ones merged. This is how payoffs, controls and
// bumped models that were traced apart come to share their work.
import type { Node, Value } from './graph.js';
import { walk } from './walk.js';

const number = new Float64Array(1);
const words = new Int32Array(number.buffer);

function mix(hash: number, value: number): number {
  number[0] = value;
  const mixed = Math.imul(hash ^ words[0], 0x9e3779b1) ^ words[1];
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

function hashOf({ operation, inputs, data, tag }: Node): number {
  let hash = mix(operation.length + (operation.charCodeAt(1) << 8), tag);
  for (let i = 0; i < inputs.length; i++) {
    const input = inputs[i];
    hash = typeof input === 'number' ? mix(hash, input) : mix(~hash, input.position);
  }
  for (let i = 0; i < data.length && i < 16; i++) hash = mix(hash, data[i]);
  return hash ^ (hash >>> 16);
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
  // A node with no result adds to the outputs, and must do so as often as it was traced.
  if (a.results === 0) return false;
  if (a.phase !== b.phase || a.pullBack !== b.pullBack) return false;
  if (a.inputs.length !== b.inputs.length) return false;
  return a.inputs.every((input, i) => sameValue(input, b.inputs[i])) && sameData(a.data, b.data);
}

/** A hash set by open addressing. It is faster than a Map, and every node of every job meets it. */
class NodeSet {
  readonly nodes: Node[] = [];
  /** In pairs: a hash, and one more than its node's position, or 0 in a slot that is free. */
  private slots = new Int32Array(16);

  /** The position of the node, or of an equal one that was added before. */
  add(node: Node): number {
    if (4 * this.nodes.length >= this.slots.length) this.grow();
    const hash = hashOf(node);
    const slot = this.find(hash, node);
    if (this.slots[slot + 1] === 0) {
      this.slots[slot] = hash;
      this.slots[slot + 1] = this.nodes.push(node);
    }
    return this.slots[slot + 1] - 1;
  }

  private find(hash: number, node?: Node): number {
    const { slots, nodes } = this;
    const mask = slots.length - 2;
    for (let slot = hash & mask; ; slot = (slot + 2) & mask) {
      if (slots[slot + 1] === 0) return slot;
      if (node && slots[slot] === hash && sameNode(node, nodes[slots[slot + 1] - 1])) return slot;
    }
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(4 * old.length);
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const slot = this.find(old[from]);
      this.slots[slot] = old[from];
      this.slots[slot + 1] = old[from + 1];
    }
  }
}

let walks = 0;

/**
 * Inputs come before their users. Afterwards, and until the next call, the `position` of any node
 * reached says which entry stands for it.
 */
export function distinctNodes(roots: readonly Value[]): Node[] {
  const mark = ++walks;
  const distinct = new NodeSet();
  walk(
    roots,
    (node) => node.walk !== mark,
    (node) => {
      node.walk = mark;
      node.position = distinct.add(node);
    },
  );
  return distinct.nodes;
}
