// Forward-mode differentiation of a traced graph: the derivative of a value is another value.
// Comparisons and tables count as flat. Where the slope of √x or log x is infinite, at x = 0, it
// counts as 0, so that a truncated coefficient such as √max(v, 0) has a derivative everywhere.
import { PathwiseError } from '../base/errors.js';
import {
  add,
  cos,
  divide,
  less,
  multiply,
  multiplyAdd,
  negate,
  normalDensity,
  select,
  sin,
  subtract,
  weightedSum,
} from './arithmetic.js';
import { isConstant, Node, type Value } from './graph.js';
import { walk } from './walk.js';

/** Undefined where the operation has no slope in an input that moves. */
type Rule = (
  inputs: readonly Value[],
  slopes: readonly Value[],
  result: Value,
) => Value | undefined;

const flat: Rule = () => 0;

/** Heston's kernels add to their first input, the log spot, an amount that does not depend on it. */
const adding: Rule = (_, [dx, ...others]) =>
  others.every((slope) => slope === 0) ? dx : undefined;

const RULES: Partial<Record<Node['operation'], Rule>> = {
  copy: (_, [dx]) => dx,
  add: (_, [da, db]) => add(da, db),
  subtract: (_, [da, db]) => subtract(da, db),
  multiply: ([a, b], [da, db]) => multiplyAdd(da, b, multiply(a, db)),
  divide: ([, b], [da, db], quotient) => divide(subtract(da, multiply(quotient, db)), b),
  multiplyAdd: ([a, b], [da, db, dc]) => multiplyAdd(da, b, multiplyAdd(a, db, dc)),
  min: ([a, b], [da, db]) => select(less(a, b), da, db),
  max: ([a, b], [da, db]) => select(less(b, a), da, db),
  less: flat,
  lessEqual: flat,
  equal: flat,
  select: ([condition], [, da, db]) => select(condition, da, db),
  abs: ([x], [dx]) => select(less(x, 0), negate(dx), dx),
  floor: flat,
  sqrt: ([x], [dx], root) => select(x, divide(dx, add(root, root)), 0),
  exp: (_, [dx], power) => multiply(power, dx),
  log: ([x], [dx]) => select(x, divide(dx, x), 0),
  sin: ([x], [dx]) => multiply(cos(x), dx),
  cos: ([x], [dx]) => multiply(sin(x), negate(dx)),
  normalCdf: ([x], [dx]) => multiply(normalDensity(x), dx),
  normalQuantile: (_, [dp], quantile) => divide(dp, normalDensity(quantile)),
  weightedSum: (_, slopes, node) => weightedSum(Array.from((node as Node).data), slopes),
  lookup: flat,
  hestonLogEuler: adding,
  hestonQe: adding,
  hestonTg: adding,
  second: flat,
};

/** The slope of a node from those of its inputs, or undefined where its operation has no rule. */
export function chainRule(
  node: Node,
  slopes: readonly Value[],
  inputs = node.inputs,
  result: Value = node,
): Value | undefined {
  if (slopes.every((slope) => slope === 0)) return 0;
  return RULES[node.operation]?.(inputs, slopes, result);
}

export function refuse(node: Node): never {
  throw new PathwiseError('UNSUPPORTED', `the operation ${node.operation} has no derivative`);
}

/**
 * Wraps values so that each can serve as a variable of `derivativeAlong`. A variable must be a node
 * of its own, and must not be a product, since `add` would fuse with its factors and bypass it.
 */
export function asVariables(values: readonly Value[]): Node[] {
  return values.map((value, i) =>
    typeof value === 'number' ||
    isConstant(value) ||
    value.operation === 'multiply' ||
    values.indexOf(value) < i
      ? new Node('copy', [value])
      : value,
  );
}

/**
 * Gives the rate at which any value changes as each variable moves at its rate in `direction`.
 * Nothing behind a variable is looked at, and calls share what they have in common.
 */
export function derivativeAlong(
  variables: readonly Node[],
  direction: readonly Value[],
): (value: Value) => Value {
  const slopes = new Map<Value, Value>(variables.map((variable, i) => [variable, direction[i]]));
  const slopeOf = (value: Value): Value => slopes.get(value) ?? 0;
  const derive = (node: Node): void => {
    slopes.set(node, chainRule(node, node.inputs.map(slopeOf)) ?? refuse(node));
  };
  return (value) => {
    walk([value], (node) => !slopes.has(node), derive);
    return slopeOf(value);
  };
}
