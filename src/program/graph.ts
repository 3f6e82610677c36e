// Models and payoffs are ordinary functions of Values. Running them once, which is called tracing,
// leaves a graph of what each sample must compute, and compile.ts turns that into a program.
//
// A market's numbers enter as inputs. What depends on inputs alone is a scalar: it is worked out
// once for a job, not once for a path. So a program serves other inputs too, and has derivatives.
import { PathwiseError } from '../base/errors.js';
import { makeRoom, pace } from '../base/pace.js';
import { ON_NUMBERS } from './lanewise.js';
import type { Operation } from './operations.js';

/** A number that is fixed while tracing, or a node that computes one. */
export type Value = number | Node;

/**
 * For a table made from inputs: takes the derivatives by its entries, and adds what they imply to
 * the `gradient` by the inputs.
 */
export type PullBack = (adjoints: Float64Array, gradient: Float64Array) => void;

export interface Details {
  /** Numbers that the operation needs and that do not vary by path. Never changed afterwards. */
  data?: ArrayLike<number>;
  /**
   * Given if the data was worked out from inputs. A program with such data serves no other inputs.
   */
  pullBack?: PullBack;
  /** A random dimension, a column, an input, a group of moments, or the data's place in a table. */
  tag?: number;
  /** The first step that needs the node, for those that no input ties to a step. */
  step?: number;
}

/** A limit that stops a trace before it exhausts the heap. */
const MAX_NODES = 2_000_000;
const NO_DATA: ArrayLike<number> = [];
let allowance = Number.POSITIVE_INFINITY;
let assumptions: Node[] | undefined;
let phase = 0;

export function checkOperations(count: number): void {
  if (count <= MAX_NODES) return;
  const problem = `one path takes more than ${MAX_NODES} operations`;
  throw new PathwiseError('LIMIT', `${problem}: use fewer steps, dates or payoffs`, 'steps');
}

/** Counts work against the limit of the trace that is running. */
export function spend(operations: number): void {
  pace(operations);
  allowance -= operations;
  if (allowance < 0) checkOperations(MAX_NODES - allowance);
}

/** `second` stands for the second result of its one input. */
type NodeOperation = Operation | 'second' | 'input';

export class Node {
  readonly operation: NodeOperation;
  readonly inputs: readonly Value[];
  readonly data: ArrayLike<number>;
  readonly pullBack: PullBack | undefined;
  readonly tag: number;
  /** A scalar's value under the present inputs. A node that varies by path has none. */
  readonly present: number | undefined;
  /** Above 0 in a backward sweep: see `inPhase`. */
  readonly phase = phase;
  /** The latest step that the node depends on. Running nodes in this order keeps no path. */
  readonly step: number;
  readonly results: 0 | 1 | 2;
  /** Which walk last saw the node, and where it put it. Fields are much faster than a Map. */
  walk = 0;
  position = 0;

  constructor(
    operation: NodeOperation,
    inputs: readonly Value[],
    details?: Details,
    results: 0 | 1 | 2 = 1,
  ) {
    spend(1 + inputs.length / 16);
    let step = Math.max(details?.step ?? 0, phase);
    let varies = inputs.length === 0 || operation === 'copy';
    for (let i = 0; i < inputs.length; i++) {
      const input = inputs[i];
      if (typeof input === 'number') continue;
      if (input.step > step) step = input.step;
      if (input.present === undefined) varies = true;
    }
    if (operation === 'input') this.present = details?.data?.[0];
    else if (!varies)
      this.present = ON_NUMBERS[operation]?.(
        present(inputs[0]),
        present(inputs[1] ?? 0),
        present(inputs[2] ?? 0),
      );
    this.pullBack = details?.pullBack;
    this.operation = operation;
    this.inputs = inputs;
    this.data = details?.data ?? NO_DATA;
    this.tag = details?.tag ?? 0;
    this.step = step;
    this.results = results;
  }
}

/** Input number `index` of a program, whose present value is given. */
export function input(index: number, value: number): Node {
  return new Node('input', [], { tag: index, data: [value] });
}

/** Adds to an input's entry of the gradient, in a `PullBack`. A plain number has no entry. */
export function credit(gradient: Float64Array, to: Value, amount: number): void {
  if (typeof to !== 'number') gradient[to.tag] += amount;
}

/** Whether it is the same on every path. */
export function isConstant(value: Value): boolean {
  return typeof value === 'number' || value.present !== undefined;
}

/** A constant's value under the present inputs. It must not find its way back into a trace. */
export function present(value: Value): number {
  return typeof value === 'number' ? value : (value.present ?? Number.NaN);
}

/**
 * Turns a scalar into a plain number, and leaves any other value as it is. The program can then be
 * reused only for inputs that give the scalar the same value.
 */
export function assumed(value: Value): Value {
  if (typeof value === 'number' || value.present === undefined) return value;
  assumptions?.push(value);
  return value.present;
}

/** Runs a trace, and adds to the list the scalars that it takes as `assumed`. */
export function assuming<Result>(list: Node[], trace: () => Result): Result {
  assumptions = list;
  try {
    return trace();
  } finally {
    assumptions = undefined;
  }
}

/** The nodes made here run at this step or later, and are merged with those of no other phase. */
export function inPhase<Result>(step: number, trace: () => Result): Result {
  phase = step;
  try {
    return trace();
  } finally {
    phase = 0;
  }
}

/** Both results of an operation that has two. */
export function pair(operation: Operation, inputs: Value[], details?: Details): [Node, Node] {
  const first = new Node(operation, inputs, details, 2);
  return [first, new Node('second', [first])];
}

/** Copies a constant into a register, for the operations that cannot read constants. */
export function asNode(value: Value): Node {
  return isConstant(value) ? new Node('copy', [value]) : (value as Node);
}

/** A column of the batch's input, first needed at `step`. */
export function load(column: number, step = 0): Node {
  return new Node('load', [], { tag: column, step });
}

/** Runs a trace, and stops it with a `LIMIT` error before it can exhaust the heap. */
export function withinLimit<Result>(trace: () => Result): Result {
  allowance = MAX_NODES;
  try {
    const result = trace();
    makeRoom(MAX_NODES - allowance);
    return result;
  } finally {
    allowance = Number.POSITIVE_INFINITY;
  }
}
