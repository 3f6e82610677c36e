// A comparison has no slope, so a payoff that jumps gets its derivatives from a softened copy, by
// fuzzy evaluation (Savine, "Modern computational finance", 2018). Over a half-width h,
//   a < b  becomes  ½ + (45u - 50u³ + 21u⁵)/32,  with u = (b - a)/h held between -1 and 1,
// and a choice becomes a blend of its two sides. The copy is continuous, and its mean is off by a
// term in h⁴, since the step is the integral of a kernel of fourth order.
// Flags and counts then pass between whole numbers, and are compared by straight lines.

import { PathwiseError } from '../base/errors.js';
import { activityOf } from './activity.js';
import {
  add,
  max,
  min,
  multiply,
  multiplyAdd,
  negate,
  polynomial,
  square,
  subtract,
} from './arithmetic.js';
import { blend } from './blend.js';
import { distinctNodes } from './distinct.js';
import { asNode, isConstant, Node, type Value } from './graph.js';
import { latchesOf } from './latches.js';
import { hidesJump } from './quotients.js';

const COMPARISONS = new Set<Node['operation']>(['less', 'lessEqual', 'equal']);
const KEEPS_FLAGS = new Set<Node['operation']>(['copy', 'multiply', 'min', 'max', 'select']);
const KEEPS_WHOLE = new Set([...KEEPS_FLAGS, 'add', 'subtract', 'multiplyAdd', 'abs']);

/** A comparison of values that move with the inputs. */
export interface Threshold {
  /** In half-widths, and above zero where it holds. */
  margin: Value;
  step: number;
  /** The number that is compared with, if either side is one. */
  level: number | undefined;
  /** Whether it is softened together with the same test on earlier dates. */
  latched: boolean;
  /** How many thresholds on softened amounts lie in a chain behind it, itself included. */
  depth: number;
}

/** `margin` is in half-widths. */
function smoothStep(margin: Value): Value {
  const u = min(max(margin, -1), 1);
  return multiplyAdd(polynomial([45 / 32, -50 / 32, 21 / 32], square(u)), u, 0.5);
}

function clamped(x: Value): Value {
  return min(max(x, 0), 1);
}

function cannot(reason: string): never {
  throw new PathwiseError('UNSUPPORTED', reason);
}

/** At least one side is a whole number, and the other is one too or is a plain number. */
function compareWhole(operation: Node['operation'], a: Value, b: Value): Value {
  const nearest = (x: Value, up: boolean): Value =>
    typeof x === 'number' ? (up ? Math.ceil : Math.floor)(x) : x;
  if (operation === 'less') return clamped(subtract(nearest(b, true), nearest(a, false)));
  const atMost = (x: Value, y: Value): Value =>
    clamped(add(subtract(nearest(y, false), nearest(x, true)), 1));
  return operation === 'equal' ? min(atMost(a, b), atMost(b, a)) : atMost(a, b);
}

/**
 * What the `states` are made of is left alone. Fails with `UNSUPPORTED` where the output has a jump
 * that cannot be softened. `nextSharpness` gives one over the half-width of each threshold in turn.
 */
export function softened(
  output: Value,
  states: readonly Value[],
  nextSharpness: () => Value,
): { value: Value; thresholds: Threshold[] } {
  const root = asNode(output);
  const ends = states.map(asNode);
  const nodes = distinctNodes([...ends, root]);
  const isActive = activityOf(nodes);
  // The walk is depth first, so all that the states are made of comes before the rest.
  const first = ends.reduce((last, { position }) => Math.max(last, position + 1), 0);
  if (hidesJump(nodes, first, isActive)) cannot('a quotient such as abs(x) / x may jump');
  const copies = new Array<Value | undefined>(nodes.length);
  const [whole, flags] = [new Uint8Array(nodes.length), new Uint8Array(nodes.length)];
  const depths = new Int32Array(nodes.length);
  const isSoft = (x: Value): boolean => typeof x !== 'number' && copies[x.position] !== undefined;
  const copyOf = (x: Value): Value => (typeof x === 'number' ? x : (copies[x.position] ?? x));
  const isWhole = (x: Value): boolean =>
    typeof x === 'number' ? Number.isInteger(x) : whole[x.position] === 1;
  const isFlag = (x: Value): boolean =>
    typeof x === 'number' ? x === 0 || x === 1 : flags[x.position] === 1;
  const moves = (x: Value): boolean => isActive(x) || isSoft(x);
  const { isLatch, feedsLatch } = latchesOf(
    nodes,
    ({ operation, inputs }) => operation.startsWith('less') && inputs.some(isActive),
  );
  /** In half-widths, of each threshold and each latch, by its position. */
  const margins = new Map<number, Value>();
  const thresholds: Threshold[] = [];

  const compare = (node: Node): Value => {
    const { operation, inputs, step, position } = node;
    const [a, b] = inputs.map(copyOf);
    if (inputs.every((x) => typeof x === 'number' || isWhole(x)))
      return compareWhole(operation, a, b);
    if (operation === 'equal') cannot('it tests whether two values that move are equal');
    const level = inputs.find((x) => typeof x === 'number');
    const sharpness = nextSharpness();
    // With a constant on one side, this is one operation.
    const margin = add(multiply(b, sharpness), multiply(a, negate(sharpness)));
    if (inputs.some(isSoft)) depths[position]++;
    thresholds.push({ margin, step, level, latched: feedsLatch(node), depth: depths[position] });
    margins.set(position, margin);
    return smoothStep(margin);
  };

  const latch = ({ inputs: [test, value, before], position }: Node): Value | undefined => {
    const [now, earlier] = [test, before].map((x) =>
      typeof x === 'number' ? -1 : margins.get(x.position),
    );
    if (now === undefined || earlier === undefined) return undefined;
    margins.set(position, max(now, earlier));
    const isSet = smoothStep(margins.get(position) as Value);
    return value === 1 ? isSet : subtract(1, isSet);
  };

  const soften = (node: Node): Value | undefined => {
    const { operation, inputs } = node;
    const [a, b] = inputs as Node[];
    // A value is compared with itself only to find NaN.
    if (COMPARISONS.has(operation) && a.position === b.position) return undefined;
    if (COMPARISONS.has(operation)) return inputs.some(moves) ? compare(node) : undefined;
    if (operation === 'select' && moves(a)) {
      if (!isWhole(a)) cannot('it takes an amount that moves as a condition');
      return (
        (isLatch(node) ? latch(node) : undefined) ??
        blend(node, { copyOf, isSealed: isLatch, isSoft, isFlag })
      );
    }
    if (operation === 'floor' && moves(a)) cannot('it rounds a value that moves');
    return inputs.some(isSoft)
      ? new Node(operation, inputs.map(copyOf), node, node.results)
      : undefined;
  };

  for (const node of nodes.slice(first)) {
    const { operation, inputs, position } = node;
    const operands = operation === 'select' ? inputs.slice(1) : inputs;
    // NaN marks a broken path, and so is no value of a sound one.
    const all = (holds: (x: Value) => boolean): boolean =>
      operands.every((x) => holds(x) || Number.isNaN(x));
    const compares = COMPARISONS.has(operation);
    whole[position] = Number(compares || (KEEPS_WHOLE.has(operation) && all(isWhole)));
    const negates = operation === 'subtract' && inputs[0] === 1 && isFlag(inputs[1]);
    flags[position] = Number(compares || negates || (KEEPS_FLAGS.has(operation) && all(isFlag)));
    for (const input of inputs)
      if (isSoft(input))
        depths[position] = Math.max(depths[position], depths[(input as Node).position]);
    if (!isConstant(node)) copies[position] = soften(node);
  }
  return { value: copyOf(root), thresholds };
}
