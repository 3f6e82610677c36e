// The backward sweep against forward derivatives, on the same draws.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { chooseEngine } from '../../src/engines/choose.js';
import { readMoments } from '../../src/engines/moments.js';
import { adjointOf } from '../../src/program/adjoint.js';
import * as arithmetic from '../../src/program/arithmetic.js';
import { compile } from '../../src/program/compile.js';
import { derivativeAlong } from '../../src/program/derivative.js';
import { input, Node, present } from '../../src/program/graph.js';

const { abs, add, cos, exp, less, multiply, multiplyAdd, normalCdf, select, sin, square } =
  arithmetic;
const normal = (step: number) => new Node('normal', [], { tag: step, step });
const positive = (x) => add(square(x), 0.5);

/** Every operation that has a slope, kept within its domain. */
const OPERATIONS = {
  copy: (a) => new Node('copy', [a]),
  add: (a, b) => new Node('add', [a, b]),
  subtract: arithmetic.subtract,
  multiply: (a, b) => multiply(sin(a), b),
  divide: (a, b) => arithmetic.divide(a, positive(b)),
  multiplyAdd: (a, b, c) => multiplyAdd(cos(a), b, c),
  min: arithmetic.min,
  max: arithmetic.max,
  select: (a, b, c) => select(less(a, 0.1), b, c),
  abs,
  sqrt: (a) => arithmetic.sqrt(positive(a)),
  exp: (a) => exp(sin(a)),
  log: (a) => arithmetic.log(positive(a)),
  sin,
  cos,
  normalCdf,
  normalQuantile: (a) => arithmetic.normalQuantile(multiplyAdd(sin(a), 0.4, 0.5)),
  weightedSum: (a, b, c) => arithmetic.weightedSum([0.3, -0.7, 0.2], [a, b, c]),
};

function expectAgreement(trace, engine: 'native' | 'reference') {
  const inputs = [0.7, -0.4, 1.3].map((value, i) => input(i, value));
  let gradient: (means: Float64Array) => Float64Array;
  const program = compile(() => {
    const output = trace(inputs);
    const groups = inputs.map((x) => [derivativeAlong([x], [1])(output)]);
    const adjoint = adjointOf(output, inputs.length);
    gradient = (means) => adjoint.gradient(new Float64Array(adjoint.slopes.map(present)), means);
    return { groups, means: adjoint.means };
  });
  const batch = { seed: 3, stream: 0, replicates: 1, first: 0, count: 300 };
  const { moments } = chooseEngine({ engine }).engine.runSync(program, batch);
  const forward = readMoments(program.groups, moments).map(([group]) => group.mean());
  const backward = gradient(moments.subarray(1 + 2 * inputs.length));
  for (const [i, slope] of forward.entries()) {
    expect(Math.abs(backward[i] - slope)).toBeLessThanOrEqual(1e-9 * Math.abs(slope) + 1e-12);
  }
  return { forward, registers: program.registers };
}

test.each(Object.entries(OPERATIONS))(
  '%s has one derivative, on paths and on scalars',
  (_, apply) => {
    for (const engine of ['native', 'reference'] as const) {
      const onPaths = (inputs) => apply(...inputs.map((x, i) => multiply(x, add(normal(i), 1))));
      const onScalars = (inputs) => multiply(apply(...inputs), add(normal(0), 1));
      for (const trace of [onPaths, onScalars]) {
        expect(expectAgreement(trace, engine).forward.some((slope) => slope !== 0)).toBe(true);
      }
    }
  },
);

test('random programs have one derivative', () => {
  const operands = fc.array(fc.nat(5), { minLength: 3, maxLength: 3 });
  const line = fc.tuple(fc.constantFrom(...Object.values(OPERATIONS)), operands, fc.boolean());
  fc.assert(
    fc.property(fc.array(line, { minLength: 5, maxLength: 60 }), (lines) => {
      expectAgreement((inputs) => {
        const values = [normal(0), normal(1), normal(2), ...inputs];
        for (const [step, [apply, back, noisy]] of lines.entries()) {
          const value = apply(...back.map((distance) => values.at(-1 - distance)));
          values.push(noisy ? multiplyAdd(normal(step + 3), inputs[step % 3], value) : value);
        }
        return arithmetic.sum(values);
      }, 'native');
    }),
    { seed: 16, numRuns: 150 },
  );
});

test('a long path is run again in stretches, and keeps few of its values', () => {
  const steps = 12_000;
  const { registers } = expectAgreement(([start, drift, size]) => {
    let x = start;
    for (let step = 0; step < steps; step++) {
      x = multiplyAdd(
        multiply(cos(x), multiply(size, 0.01)),
        normal(step),
        multiplyAdd(sin(x), multiply(drift, 1e-4), x),
      );
    }
    return square(x);
  }, 'native');
  expect(registers).toBeLessThan(steps / 10);
});
