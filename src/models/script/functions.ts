// The arithmetic of formulas that is no single operation of a program.
import {
  abs,
  add,
  divide,
  equal,
  exp,
  floor,
  less,
  log,
  multiply,
  negate,
  polynomial,
  select,
  sqrt,
  square,
  subtract,
} from '../../program/arithmetic.js';
import { Node, type Value } from '../../program/graph.js';

/** Up to this, a whole power is taken by squaring, in at most 20 multiplications. */
const MAX_REPEATED_POWER = 1024;

/** Unlike `multiply`, it lets no known zero hide a NaN. */
export function product(a: Value, b: Value): Value {
  if (typeof a === 'number' && typeof b === 'number') return a * b;
  return a === 0 || b === 0 ? new Node('multiply', [a, b]) : multiply(a, b);
}

/** Unlike `add`, it is never fused with a product, so every engine rounds it as JavaScript does. */
export function roundedSum(a: Value, b: Value): Value {
  const known = typeof a === 'number' && typeof b === 'number';
  return known || a === 0 || b === 0 ? add(a, b) : new Node('add', [a, b]);
}

function wholePower(base: Node, exponent: number): Value {
  if (exponent < 0) return divide(1, wholePower(base, -exponent));
  if (exponent === 0) return 1;
  const even = square(wholePower(base, exponent >> 1));
  return exponent % 2 === 0 ? even : multiply(even, base);
}

function isWhole(x: Value): Value {
  return equal(floor(x), x);
}

/** As in JavaScript, a negative base has whole powers only, and anything to the power 0 is 1. */
export function power(base: Value, exponent: Value): Value {
  if (typeof exponent === 'number') {
    if (typeof base === 'number') return base ** exponent;
    if (exponent === 0.5) return sqrt(base);
    if (exponent % 1 === 0 && Math.abs(exponent) <= MAX_REPEATED_POWER)
      return wholePower(base, exponent);
  }
  if (isWhole(exponent) === 0) return exp(multiply(log(base), exponent));
  const size = exp(product(exponent, log(abs(base))));
  if (typeof base === 'number' && base > 0) return size;
  const signed = select(isWhole(multiply(exponent, 0.5)), size, negate(size));
  const ofNegative = select(isWhole(exponent), signed, Number.NaN);
  return select(exponent, select(less(base, 0), ofNegative, size), 1);
}

/** (1 - e)/(1 + e) with e = exp(-2|x|), or Taylor's series where that would cancel. */
export function tanh(x: Value): Value {
  if (typeof x === 'number') return Math.tanh(x);
  const decay = exp(multiply(abs(x), -2));
  const size = divide(subtract(1, decay), add(1, decay));
  const squared = square(x);
  const series = polynomial([1, -1 / 3, 2 / 15, -17 / 315], squared);
  return select(less(squared, 1e-4), multiply(x, series), select(less(x, 0), negate(size), size));
}
