// Models and payoffs are ordinary functions of Values. Running them once, which is called tracing,
// leaves a graph of what each sample must compute, and compile.ts turns that into a program.
import { PathwiseError } from '../base/errors.js';
import { pace } from '../base/pace.js';
import type { Operation } from './operations.js';

/** A number that is the same on every path, or a node that computes one for each. */
export type Value = number | Node;

export interface Details {
  /** Numbers that the operation needs and that do not vary by path. Never changed afterwards. */
  data?: ArrayLike<number>;
  /** A random dimension, a column, or a group of moments. */
  tag?: number;
  /** The first step that needs the node, for those that no input ties to a step. */
  step?: number;
}

/** A limit that stops a trace before it exhausts the heap. */
const MAX_NODES = 2_000_000;
const NO_DATA: ArrayLike<number> = [];
let allowance = Number.POSITIVE_INFINITY;

/** Counts work against the limit of the trace that is running. */
export function spend(operations: number): void {
  pace(operations);
  allowance -= operations;
  if (allowance < 0) {
    const problem = `one path takes more than ${MAX_NODES} operations`;
    throw new PathwiseError('LIMIT', `${problem}: use fewer steps, dates or payoffs`, 'steps');
  }
}

export class Node {
  /** `second` stands for the second result of its one input. */
  readonly operation: Operation | 'second';
  readonly inputs: readonly Value[];
  readonly data: ArrayLike<number>;
  readonly tag: number;
  /** The latest step that the node depends on. Running nodes in this order keeps no path. */
  readonly step: number;
  readonly results: 0 | 1 | 2;
  /** Which walk last saw the node, and where it put it. Fields are much faster than a Map. */
  walk = 0;
  position = 0;

  constructor(
    operation: Operation | 'second',
    inputs: readonly Value[],
    details?: Details,
    results: 0 | 1 | 2 = 1,
  ) {
    spend(1 + inputs.length / 16);
    let step = details?.step ?? 0;
    for (let i = 0; i < inputs.length; i++) {
      const input = inputs[i];
      if (typeof input !== 'number' && input.step > step) step = input.step;
    }
    this.operation = operation;
    this.inputs = inputs;
    this.data = details?.data ?? NO_DATA;
    this.tag = details?.tag ?? 0;
    this.step = step;
    this.results = results;
  }
}

/** Both results of an operation that has two. */
export function pair(operation: Operation, inputs: Value[], details?: Details): [Node, Node] {
  const first = new Node(operation, inputs, details, 2);
  return [first, new Node('second', [first])];
}

/** For the operations that read registers only. */
export function asNode(value: Value): Node {
  return typeof value === 'number' ? new Node('copy', [value]) : value;
}

/** A column of the batch's input, first needed at `step`. */
export function load(column: number, step = 0): Node {
  return new Node('load', [], { tag: column, step });
}

/** Runs a trace, and stops it with a `LIMIT` error before it can exhaust the heap. */
export function withinLimit<Result>(trace: () => Result): Result {
  allowance = MAX_NODES;
  try {
    return trace();
  } finally {
    allowance = Number.POSITIVE_INFINITY;
  }
}
