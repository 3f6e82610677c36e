// From a traced graph to the flat program that every engine runs: drop what no output needs, merge
// what is equal, order by step, and reuse each register as soon as its last reader has run.
import { PathwiseError } from '../errors.js';
import { distinctNodes } from './distinct.js';
import { asNode, Node, type Value, withinLimit } from './graph.js';
import { COSTS, OPCODES } from './operations.js';

export interface Outputs {
  /** Values whose means and co-moments are wanted. Co-moments are kept within a group only. */
  groups?: readonly (readonly Value[])[];
  /** Values to keep for each sample, as tables[table][column]. All tables are equally wide. */
  tables?: readonly (readonly Value[])[];
  /** How many columns the batch's input has, if the graph loads any. */
  inputColumns?: number;
}

/** Plain data. native/engine/program.h has the layout. */
export interface Program {
  code: Int32Array;
  data: Float64Array;
  groups: Int32Array;
  registers: number;
  inputColumns: number;
  tables: number;
  tableWidth: number;
  /** Roughly, nanoseconds for a sample on one core of the native engine. */
  cost: number;
}

const MAX_REGISTERS = 2 ** 16;
/** A cache line of a row: see native/kernels/program/tables.h. */
const COLUMNS_PER_STORE = 8;

function sinks({ groups = [], tables = [] }: Outputs): Node[] {
  const nodes = groups.map((group, tag) => new Node('accumulate', group.map(asNode), { tag }, 0));
  for (const [index, table] of tables.entries()) {
    for (let column = 0; column < table.length; column += COLUMNS_PER_STORE) {
      const values = table.slice(column, column + COLUMNS_PER_STORE).map(asNode);
      nodes.push(new Node('store', values, { tag: index * table.length + column }, 0));
    }
  }
  return nodes;
}

function encode(nodes: readonly Node[]): {
  code: number[];
  data: number[];
  registers: number;
  cost: number;
} {
  const readers = new Array<number>(nodes.length).fill(0);
  const seconds = new Array<number>(nodes.length).fill(-1);
  for (const node of nodes) {
    for (const input of node.inputs) {
      if (typeof input === 'number') continue;
      if (node.operation === 'second') seconds[input.position] = node.position;
      else readers[input.position]++;
    }
  }

  const code: number[] = [];
  const data: number[] = [];
  const dataOffsets = new Map<ArrayLike<number>, number>();
  const registerOf = new Array<number>(nodes.length).fill(0);
  const free: number[] = [];
  let registers = 0;
  let cost = 0;

  const offsetOf = (numbers: ArrayLike<number>): number => {
    if (numbers.length === 0) return 0;
    let offset = dataOffsets.get(numbers);
    if (offset === undefined) {
      offset = data.length;
      dataOffsets.set(numbers, offset);
      for (let i = 0; i < numbers.length; i++) data.push(numbers[i]);
    }
    return offset;
  };

  // The sort is stable, and no node has an earlier step than its inputs.
  for (const node of nodes.toSorted((a, b) => a.step - b.step)) {
    const { operation, inputs, position, results } = node;
    if (operation === 'second') continue;
    cost += COSTS[operation] + 0.03 * Math.max(0, inputs.length - 4);
    code.push(OPCODES.get(operation) as number, node.tag, inputs.length);
    code.push(offsetOf(node.data), node.data.length);

    for (const input of inputs) {
      if (typeof input !== 'number' && --readers[input.position] === 0) {
        free.push(registerOf[input.position]);
      }
    }
    if (results >= 1) {
      registerOf[position] = free.pop() ?? registers++;
      code.push(registerOf[position]);
    }
    if (results === 2) {
      const second = free.pop() ?? registers++;
      code.push(second);
      if (seconds[position] >= 0) registerOf[seconds[position]] = second;
      else free.push(second);
      if (readers[position] === 0) free.push(registerOf[position]);
    }
    for (const input of inputs) {
      code.push(typeof input === 'number' ? ~(data.push(input) - 1) : registerOf[input.position]);
    }
  }
  return { code, data, registers, cost };
}

export function compile(trace: () => Outputs): Program {
  const outputs = withinLimit(trace);
  const { code, data, registers, cost } = encode(distinctNodes(sinks(outputs)));
  if (registers > MAX_REGISTERS) {
    throw new PathwiseError('LIMIT', `a path holds more than ${MAX_REGISTERS} values at once`);
  }
  return {
    code: new Int32Array(code),
    data: new Float64Array(data),
    groups: new Int32Array((outputs.groups ?? []).map((group) => group.length)),
    registers,
    inputColumns: outputs.inputColumns ?? 0,
    tables: outputs.tables?.length ?? 0,
    tableWidth: outputs.tables?.[0]?.length ?? 0,
    cost,
  };
}
