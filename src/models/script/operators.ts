// What each operator and function of the language does. Truth is 1 and falsehood 0.
import {
  abs,
  cos,
  divide,
  equal,
  exp,
  less,
  lessEqual,
  log,
  max,
  min,
  negate,
  normalCdf,
  select,
  sin,
  sqrt,
  subtract,
} from '../../program/arithmetic.js';
import type { Value } from '../../program/graph.js';
import { power, product, roundedSum, tanh } from './functions.js';

export interface Operator {
  apply(...operands: Value[]): Value;
  /** How many of the first operands decide something, so that the result jumps as they move. */
  tests?: number;
  /** Whether the result is finite whenever the operands are. */
  tame?: boolean;
}

function comparison(apply: (a: Value, b: Value) => Value): Operator {
  return { apply, tests: 2, tame: true };
}

function choice(apply: Operator['apply']): Operator {
  return { apply, tests: 1, tame: true };
}

function extreme(pick: (a: Value, b: Value) => Value): Operator {
  return { apply: (...operands) => operands.reduce((a, b) => pick(a, b)), tame: true };
}

export const OPERATORS = {
  '+': { apply: roundedSum },
  '-': { apply: subtract },
  '*': { apply: product },
  '/': { apply: divide },
  negate: { apply: negate, tame: true },
  '<': comparison(less),
  '<=': comparison(lessEqual),
  '>': comparison((a, b) => less(b, a)),
  '>=': comparison((a, b) => lessEqual(b, a)),
  '==': comparison(equal),
  '!=': comparison((a, b) => subtract(1, equal(a, b))),
  '!': choice((a) => equal(a, 0)),
  '&&': choice((a, b) => select(a, b, a)),
  '||': choice((a, b) => select(a, a, b)),
  '?:': choice(select),
  max: extreme(max),
  min: extreme(min),
  abs: { apply: abs, tame: true },
  exp: { apply: exp },
  log: { apply: log },
  sqrt: { apply: sqrt },
  pow: { apply: power },
  sin: { apply: sin },
  cos: { apply: cos },
  tanh: { apply: tanh, tame: true },
  normalCdf: { apply: normalCdf, tame: true },
} satisfies Record<string, Operator>;

export type OperatorName = keyof typeof OPERATORS;

/** The operators that are called by name, and how many arguments each takes. */
export const ARGUMENTS = {
  max: 'at least 1',
  min: 'at least 1',
  abs: 1,
  exp: 1,
  log: 1,
  sqrt: 1,
  pow: 2,
  sin: 1,
  cos: 1,
  tanh: 1,
  normalCdf: 1,
} as const satisfies Partial<Record<OperatorName, unknown>>;
