import { expect, test } from 'vitest';
import * as op from '../../src/program/arithmetic.js';
import { asVariables, derivativeAlong } from '../../src/program/derivative.js';
import { distinctNodes } from '../../src/program/distinct.js';
import { asNode, Node, type Value } from '../../src/program/graph.js';
import { SCALAR } from '../../src/program/lanewise.js';

/** The number that a graph over constants comes to. */
function evaluate(value: Value): number {
  const root = asNode(value);
  const results: number[] = [];
  for (const { operation, inputs, data } of distinctNodes([root])) {
    const given = inputs.map((x) => (typeof x === 'number' ? x : results[x.position]));
    const weighted = () => given.reduce((sum, x, i) => sum + x * data[i], 0);
    results.push(operation === 'weightedSum' ? weighted() : SCALAR[operation](...given));
  }
  return results[root.position];
}

function slope(f, point: number[], direction: number[]): number {
  const variables = asVariables(point);
  return evaluate(derivativeAlong(variables, direction)(f(...variables)));
}

const functions = [
  ...Object.entries(op).filter(([name]) => name in SCALAR),
  ['weightedSum', (...values) => op.weightedSum([2, -3, 5], values)],
];

test.each(functions)('the derivative of %s is its central difference', (_, f) => {
  const direction = [0.7, -1.3, 0.4];
  for (const point of [
    [0.3, 0.8, -2],
    [0.9, -0.4, 5],
  ]) {
    const at = (h: number) => f(...point.map((x, i) => x + h * direction[i]));
    expect(slope(f, point, direction)).toBeCloseTo((at(1e-6) - at(-1e-6)) / 2e-6, 7);
  }
});

test('a truncated root or power is flat below zero, and not NaN', () => {
  for (const x of [-1, 0]) {
    expect(slope((v) => op.sqrt(op.max(v, 0)), [x], [1])).toBe(0);
    expect(slope((v) => op.exp(op.multiply(op.log(op.max(v, 0)), 0.7)), [x], [1])).toBe(0);
  }
});

test('variables that are one node are told apart', () => {
  const node = asNode(3);
  const [x, y] = asVariables([node, node]);
  expect(evaluate(derivativeAlong([x, y], [1, 0])(op.multiply(x, y)))).toBe(3);
});

test('a variable that is a product is not lost in a sum', () => {
  const [x] = asVariables([op.multiply(asNode(3), 2)]);
  expect(derivativeAlong([x], [1])(op.add(x, 1))).toBe(1);
});

test('a graph far deeper than the call stack has a derivative', () => {
  const compound = (x: Value) => {
    let value = x;
    for (let i = 0; i < 50_000; i++) value = op.multiplyAdd(value, 2e-5, value);
    return value;
  };
  expect(slope(compound, [1], [1])).toBeCloseTo(Math.E, 4);
});

test('an operation with no rule is refused only where it matters', () => {
  const [x, y] = asVariables([1, 2]);
  const fused = new Node('hestonQe', [0, x]);
  expect(derivativeAlong([x, y], [0, 1])(fused)).toBe(0);
  expect(() => derivativeAlong([x, y], [1, 0])(fused)).toThrow('has no derivative');
});
