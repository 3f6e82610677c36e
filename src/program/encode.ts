// From distinct nodes to instructions: order them by step, and reuse each register as soon as its
// last reader has run. native/engine/program.h has the layout.
import { isConstant, type Node, present, type Value } from './graph.js';
import { COSTS, OPCODES, type Operation } from './operations.js';

export interface Encoded {
  code: Int32Array;
  data: Float64Array;
  registers: number;
  cost: number;
  /** Where in `data` the value of each scalar is written. */
  bindings: [at: number, scalar: Node][];
}

/** The opcode, the tag, the count of inputs, and the offset and length of the data. */
export const HEADER_LENGTH = 5;

const COST_BY_OPCODE = Object.values(COSTS);
/** A longer table is written once and shared. Sharing all made compiling Heston a fifth slower. */
const SHORT_DATA = 32;

/** A stable sort. No node has an earlier step than its inputs, so they stay ahead of it. */
export function inStepOrder(nodes: readonly Node[]): Node[] {
  const starts = new Int32Array(nodes.reduce((last, { step }) => Math.max(last, step), 0) + 2);
  for (const { step } of nodes) starts[step + 1]++;
  for (let step = 1; step < starts.length; step++) starts[step] += starts[step - 1];
  const ordered = nodes.slice();
  for (const node of nodes) ordered[starts[node.step]++] = node;
  return ordered;
}

/** It measures first and then writes, since growing its arrays would be most of its time. */
class Encoder implements Encoded {
  readonly code: Int32Array;
  readonly data: Float64Array;
  registers = 0;
  cost = 0;
  readonly bindings: Encoded['bindings'] = [];
  private codeLength = 0;
  private dataLength = 0;
  private readonly tableOffsets = new Map<ArrayLike<number>, number>();
  private readonly free: number[] = [];
  // These three are indexed by a node's position. A 0 in `secondOf` means none, since no second
  // result can be the first node.
  private readonly readersLeft: Int32Array;
  private readonly secondOf: Int32Array;
  private readonly registerOf: Int32Array;

  constructor(nodes: readonly Node[]) {
    this.readersLeft = new Int32Array(nodes.length);
    this.secondOf = new Int32Array(nodes.length);
    this.registerOf = new Int32Array(nodes.length);
    const tables = new Set<ArrayLike<number>>();
    for (const node of nodes) {
      if (isConstant(node)) continue;
      this.measure(node);
      if (node.data.length > SHORT_DATA) tables.add(node.data);
    }
    for (const table of tables) this.dataLength += table.length;
    this.code = new Int32Array(this.codeLength);
    this.data = new Float64Array(this.dataLength);
    this.codeLength = 0;
    this.dataLength = 0;
    for (const table of tables) this.tableOffsets.set(table, this.writeData(table));
  }

  private measure({ operation, inputs, data, results, position }: Node): void {
    if (operation === 'second') {
      this.secondOf[(inputs[0] as Node).position] = position;
      return;
    }
    this.codeLength += HEADER_LENGTH + results + inputs.length;
    if (data.length <= SHORT_DATA) this.dataLength += data.length;
    for (let i = 0; i < inputs.length; i++) {
      const input = inputs[i];
      if (isConstant(input)) this.dataLength++;
      else this.readersLeft[(input as Node).position]++;
    }
  }

  private writeData(numbers: ArrayLike<number>): number {
    for (let i = 0; i < numbers.length; i++) this.data[this.dataLength++] = numbers[i];
    return this.dataLength - numbers.length;
  }

  private writeWord(word: number): number {
    this.code[this.codeLength++] = word;
    return word;
  }

  private writeResults({ position, results }: Node): void {
    const { free, readersLeft, registerOf, secondOf } = this;
    if (results === 0) return;
    registerOf[position] = this.writeWord(free.pop() ?? this.registers++);
    if (results === 1) return;
    const second = this.writeWord(free.pop() ?? this.registers++);
    if (secondOf[position] > 0) registerOf[secondOf[position]] = second;
    else free.push(second);
    if (readersLeft[position] === 0) free.push(registerOf[position]);
  }

  private operand(input: Value): number {
    if (typeof input !== 'number') {
      if (!isConstant(input)) return this.registerOf[input.position];
      this.bindings.push([this.dataLength, input]);
    }
    this.data[this.dataLength] = present(input);
    return ~this.dataLength++;
  }

  write(node: Node): void {
    const { inputs, data } = node;
    const opcode = this.writeWord(OPCODES.get(node.operation as Operation) as number);
    this.cost += COST_BY_OPCODE[opcode] + 0.03 * Math.max(0, inputs.length - 4);
    this.writeWord(node.tag);
    this.writeWord(inputs.length);
    const shared = data.length > SHORT_DATA ? this.tableOffsets.get(data) : undefined;
    this.writeWord(shared ?? this.writeData(data));
    this.writeWord(data.length);

    for (let i = 0; i < inputs.length; i++) {
      const input = inputs[i] as Node;
      if (!isConstant(input) && --this.readersLeft[input.position] === 0) {
        this.free.push(this.registerOf[input.position]);
      }
    }
    this.writeResults(node);
    for (let i = 0; i < inputs.length; i++) this.writeWord(this.operand(inputs[i]));
  }
}

export function encode(nodes: readonly Node[]): Encoded {
  const encoder = new Encoder(nodes);
  for (const node of inStepOrder(nodes)) {
    if (node.operation !== 'second' && !isConstant(node)) encoder.write(node);
  }
  return encoder;
}
