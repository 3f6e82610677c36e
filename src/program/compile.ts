// From a traced graph to the flat program that every engine runs: drop what no output needs, merge
// what is equal, and encode the rest.
import { PathwiseError } from '../base/errors.js';
import { distinctNodes } from './distinct.js';
import { type Encoded, encode } from './encode.js';
import { asNode, Node, type Value, withinLimit } from './graph.js';

export interface Outputs {
  /** Values whose means and co-moments are wanted. Co-moments are kept within a group only. */
  groups?: readonly (readonly Value[])[];
  /** Values to keep for each sample, as tables[table][column]. All tables are equally wide. */
  tables?: readonly (readonly Value[])[];
  /** The operations that add to bare means, and how many of those there are. They come last. */
  means?: { sinks: readonly Node[]; count: number };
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

/** A register is a tile of 256 numbers, so this holds each thread to 128 MB. */
const MAX_REGISTERS = 2 ** 16;
/** A cache line of a row: see native/kernels/program/tables.h. */
const COLUMNS_PER_STORE = 8;

export function sinksOf({ groups = [], tables = [], means }: Outputs): Node[] {
  const nodes = groups.map((group, tag) => new Node('accumulate', group.map(asNode), { tag }, 0));
  for (const [index, table] of tables.entries()) {
    for (let column = 0; column < table.length; column += COLUMNS_PER_STORE) {
      const values = table.slice(column, column + COLUMNS_PER_STORE).map(asNode);
      nodes.push(new Node('store', values, { tag: index * table.length + column }, 0));
    }
  }
  return nodes.concat(means?.sinks ?? []);
}

export function programFrom(outputs: Outputs, { code, data, registers, cost }: Encoded): Program {
  if (registers > MAX_REGISTERS) {
    throw new PathwiseError('LIMIT', `a path holds more than ${MAX_REGISTERS} values at once`);
  }
  const sizes = (outputs.groups ?? []).map((group) => group.length);
  return {
    code,
    data,
    groups: new Int32Array(outputs.means?.count ? [...sizes, -outputs.means.count] : sizes),
    registers,
    inputColumns: outputs.inputColumns ?? 0,
    tables: outputs.tables?.length ?? 0,
    tableWidth: outputs.tables?.[0]?.length ?? 0,
    cost,
  };
}

export function compile(trace: () => Outputs): Program {
  const outputs = withinLimit(trace);
  return programFrom(outputs, encode(distinctNodes(sinksOf(outputs))));
}
