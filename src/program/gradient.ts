// The end of a backward sweep, which runs once for each replicate and not for each path. It takes the
// mean adjoints of the scalars and of the tables that paths read back to the inputs.

import { divide } from './arithmetic.js';
import { chainRule } from './derivative.js';
import { isConstant, type Node, type PullBack, type Value } from './graph.js';

/** Where the paths leave their adjoints, among the bare means. */
export interface Seeds {
  scalars: ReadonlyMap<Node, number>;
  /** The parts of each table, by where they start in it. */
  tables: ReadonlyMap<PullBack, ReadonlyMap<number, { first: number; length: number }>>;
}

/**
 * Gives the derivative by each input, from the values of the `slopes` and the bare means of a run.
 * It keeps no node in memory.
 */
export type Gradient = (slopes: Float64Array, means: Float64Array) => Float64Array;

/** Each is a list of pairs, and a scalar is known by its position. */
interface Wiring {
  /** A scalar, and the mean that is its adjoint. */
  seeds: Int32Array;
  /** A scalar and one of its operands, for each slope. Users come before what they use. */
  links: Int32Array;
  /** An input's scalar, and its index. */
  ends: Int32Array;
  /** For each table: a scalar that is one of its entries, and its place there. */
  entries: Map<PullBack, number[]>;
}

const UNIT_SLOPES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

function slopeOf(scalar: Node, operand: number): Value {
  // At a variance of zero the slope is infinite, which leaves that risk to another method.
  if (scalar.operation === 'sqrt') return divide(0.5, scalar);
  return chainRule(scalar, UNIT_SLOPES[operand]) as Value;
}

/** A function of its own, so that the closure that it returns keeps no node in memory. */
function gradientBy(
  { seeds, links, ends, entries }: Wiring,
  tables: Seeds['tables'],
  positions: number,
  inputs: number,
): Gradient {
  const adjoints = new Float64Array(positions);
  const assembled = Array.from(new Set([...tables.keys(), ...entries.keys()]), (pullBack) => {
    const [parts, own] = [[...(tables.get(pullBack) ?? [])], entries.get(pullBack) ?? []];
    let size = Math.max(0, ...parts.map(([start, { length }]) => start + length));
    for (let i = 1; i < own.length; i += 2) size = Math.max(size, own[i] + 1);
    return { pullBack, parts, own, table: new Float64Array(size) };
  });
  return (slopes, means) => {
    const gradient = new Float64Array(inputs);
    adjoints.fill(0);
    for (let i = 0; i < seeds.length; i += 2) adjoints[seeds[i]] = means[seeds[i + 1]];
    for (let i = 0; i < links.length; i += 2)
      adjoints[links[i + 1]] += slopes[i >> 1] * adjoints[links[i]];
    for (let i = 0; i < ends.length; i += 2) gradient[ends[i + 1]] += adjoints[ends[i]];
    for (const { pullBack, parts, own, table } of assembled) {
      table.fill(0);
      for (const [start, { first, length }] of parts)
        table.set(means.subarray(first, first + length), start);
      for (let i = 0; i < own.length; i += 2) table[own[i + 1]] += adjoints[own[i]];
      pullBack(table, gradient);
    }
    return gradient;
  };
}

/**
 * `nodes` must come from the latest call of `distinctNodes`. The slopes between its scalars are
 * scalars too, so a program that takes new inputs also gives their new values.
 */
export function gradientOf(
  nodes: readonly Node[],
  isActive: (value: Value) => boolean,
  { scalars, tables }: Seeds,
  inputs: number,
): { slopes: Value[]; gradient: Gradient } {
  const [seeds, links, ends]: number[][] = [[], [], []];
  const slopes: Value[] = [];
  const entries: Wiring['entries'] = new Map();
  const reached = new Uint8Array(nodes.length);
  for (const [{ position }, mean] of scalars) {
    seeds.push(position, mean);
    reached[position] = 1;
  }
  for (let position = nodes.length - 1; position >= 0; position--) {
    const node = nodes[position];
    if (!reached[position] || !isConstant(node)) continue;
    if (node.operation === 'input') ends.push(position, node.tag);
    if (node.pullBack)
      entries.set(node.pullBack, [...(entries.get(node.pullBack) ?? []), position, node.tag]);
    for (let i = 0; i < node.inputs.length; i++) {
      const operand = node.inputs[i] as Node;
      if (!isActive(operand)) continue;
      reached[operand.position] = 1;
      links.push(position, operand.position);
      slopes.push(slopeOf(node, i));
    }
  }
  const wiring = {
    seeds: new Int32Array(seeds),
    links: new Int32Array(links),
    ends: new Int32Array(ends),
    entries,
  };
  return { slopes, gradient: gradientBy(wiring, tables, nodes.length, inputs) };
}
