// A formula once it is checked. Its names are resolved to indices and slots, and it has no loops.

import type { Value } from '../../program/graph.js';
import type { OperatorName } from './operators.js';

export type Expression =
  | { kind: 'number'; value: Value }
  | { kind: 'time' }
  /** One of the model's states. */
  | { kind: 'input'; index: number }
  /** The script's state comes first, and then the formula's locals. */
  | { kind: 'variable'; slot: number }
  | { kind: 'apply'; operator: OperatorName; operands: readonly Expression[] };

export interface Branch {
  kind: 'if';
  test: Expression;
  taken: readonly Statement[];
  otherwise: readonly Statement[];
  /** The variables that either side sets, less its own locals. */
  assigned: readonly number[];
  place: string;
}

export type Statement =
  | { kind: 'assign'; slot: number; value: Expression }
  | { kind: 'pay'; amount: Expression; place: string }
  | Branch;

export interface Formula {
  /** Where it stands in the job, such as `payoff.events[0].do`. */
  field: string;
  statements: readonly Statement[];
  /** The variables of the script's state that it may set. */
  assigned: readonly number[];
  /** What a model's coefficient comes to. An event's is 0. */
  result: Expression;
  /** How many steps it takes to trace once. */
  size: number;
}
