// Arithmetic on Values. Whatever is known while tracing is worked out at once, so a model with no
// noise leaves no program. Truth is 1 and falsehood 0. A known zero times anything is zero.
import {
  asNode,
  assumed,
  type Details,
  isConstant,
  Node,
  type PullBack,
  type Value,
} from './graph.js';
import { type Lanewise, SCALAR } from './lanewise.js';

function unary(name: Lanewise): (x: Value) => Value {
  const scalar = SCALAR[name] as (x: number) => number;
  return (x) => (typeof x === 'number' ? scalar(x) : new Node(name, [x]));
}

function binary(name: Lanewise): (a: Value, b: Value) => Value {
  const scalar = SCALAR[name] as (a: number, b: number) => number;
  return (a, b) =>
    typeof a === 'number' && typeof b === 'number' ? scalar(a, b) : new Node(name, [a, b]);
}

/** A comparison of scalars gives a plain number, so that the trace may branch on it. */
function comparison(name: Lanewise): (a: Value, b: Value) => Value {
  const compare = binary(name);
  return (a, b) => assumed(compare(a, b));
}

export const abs = unary('abs');
export const floor = unary('floor');
export const sqrt = unary('sqrt');
export const exp = unary('exp');
export const log = unary('log');
export const sin = unary('sin');
export const cos = unary('cos');
export const normalCdf = unary('normalCdf');
export const min = binary('min');
export const max = binary('max');
export const less = comparison('less');
export const lessEqual = comparison('lessEqual');
export const equal = comparison('equal');

const quantile = unary('normalQuantile');
const plus = binary('add');
const minus = binary('subtract');
const times = binary('multiply');
const over = binary('divide');

function isProduct(x: Value): x is Node {
  return !isConstant(x) && (x as Node).operation === 'multiply';
}

/** A product is fused with the sum, which saves it a pass over the tile if nothing else reads it. */
export function add(a: Value, b: Value): Value {
  if (a === 0) return b;
  if (b === 0) return a;
  if (isProduct(b)) return new Node('multiplyAdd', [b.inputs[0], b.inputs[1], a]);
  return isProduct(a) ? new Node('multiplyAdd', [a.inputs[0], a.inputs[1], b]) : plus(a, b);
}

export function subtract(a: Value, b: Value): Value {
  return b === 0 ? a : minus(a, b);
}

export function multiply(a: Value, b: Value): Value {
  if (a === 0 || b === 0) return 0;
  if (a === 1) return b;
  return b === 1 ? a : times(a, b);
}

export function divide(a: Value, b: Value): Value {
  return b === 1 ? a : over(a, b);
}

/** a b + c */
export function multiplyAdd(a: Value, b: Value, c: Value): Value {
  const known = isConstant(a) && isConstant(b);
  const trivial = a === 0 || b === 0 || c === 0 || a === 1 || b === 1;
  return known || trivial ? add(multiply(a, b), c) : new Node('multiplyAdd', [a, b, c]);
}

/** The quantile of a Sobol point is a single operation, so that floats lose neither tail. */
export function normalQuantile(u: Value): Value {
  return typeof u !== 'number' && u.operation === 'sobol'
    ? new Node('sobolNormal', [], u)
    : quantile(u);
}

export function negate(x: Value): Value {
  return multiply(x, -1);
}

export function square(x: Value): Value {
  return multiply(x, x);
}

export function normalDensity(x: Value): Value {
  return multiply(exp(multiply(square(x), -0.5)), 1 / Math.sqrt(2 * Math.PI));
}

/** `a` where the condition is not 0, else `b`. A NaN on the side not taken does no harm. */
export function select(condition: Value, a: Value, b: Value): Value {
  if (typeof condition === 'number') return condition === 0 ? b : a;
  return a === b ? a : new Node('select', [condition, a, b]);
}

/** Σ values, as a chain, so that terms from many steps are never held at once. */
export function sum(values: readonly Value[]): Value {
  return values.reduce(add, 0);
}

/** Horner's rule, with the constant term first. */
export function polynomial(coefficients: readonly Value[], x: Value): Value {
  return coefficients.reduceRight((total, term) => multiplyAdd(total, x, term));
}

/** Σ weights[i] values[i] in one operation, which holds all its terms at once. */
export function weightedSum(
  weights: readonly number[],
  values: readonly Value[],
  table?: Pick<Details, 'pullBack' | 'tag'>,
): Value {
  if (table && weights.every((_, i) => isConstant(values[i]))) {
    // The sum stays a scalar, and so each weight becomes one that knows its place in the table.
    const { pullBack, tag = 0 } = table;
    const entries = weights.map(
      (weight, i) => new Node('add', [weight, 0], { pullBack, tag: tag + i }),
    );
    return sum(entries.map((entry, i) => multiply(entry, values[i])));
  }
  const dense =
    weights.length > 2 && weights.every((weight, i) => weight !== 0 && !isConstant(values[i]));
  if (dense || table) {
    return new Node('weightedSum', values.slice(0, weights.length).map(asNode), {
      data: weights,
      ...table,
    });
  }
  return weights.reduce<Value>((total, weight, i) => multiplyAdd(values[i], weight, total), 0);
}

/** floor(position), held inside the table. NaN gives the first place. */
export function placeIn(table: ArrayLike<number>, position: number): number {
  return position > 0 ? Math.min(Math.floor(position), table.length - 1) : 0;
}

export function lookup(table: ArrayLike<number>, position: Value, pullBack?: PullBack): Value {
  if (isConstant(position) && !pullBack)
    return table[placeIn(table, assumed(floor(position)) as number)];
  return new Node('lookup', [position], { data: table, pullBack });
}
