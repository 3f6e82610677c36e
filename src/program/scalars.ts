// The part of a graph that depends on the inputs alone, as flat arrays. It is run forwards to put
// new inputs into a compiled program, and backwards to finish an adjoint. Each function here takes
// the result of the latest `distinctNodes`.

import { chainRule } from './derivative.js';
import { isConstant, type Node, present, type Value } from './graph.js';
import { ON_NUMBERS } from './lanewise.js';

/** The scalars, and where each stands among them by its position. */
function scalarsAmong(nodes: readonly Node[]): [Node[], Int32Array] {
  const scalars = nodes.filter(isConstant);
  const places = new Int32Array(nodes.length);
  for (let place = 0; place < scalars.length; place++) places[scalars[place].position] = place;
  return [scalars, places];
}

const UNIT_SLOPES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** `seeds` says which mean is the adjoint of which scalar. The result adds to the gradient. */
export function scalarAdjoint(
  nodes: readonly Node[],
  seeds: ReadonlyMap<Node, number>,
): (means: Float64Array, gradient: Float64Array) => void {
  const [scalars, places] = scalarsAmong(nodes);
  // Each link is a scalar, one of its operands, and the slope between them.
  const [users, used] = [new Int32Array(3 * scalars.length), new Int32Array(3 * scalars.length)];
  const slopes = new Float64Array(3 * scalars.length);
  let links = 0;
  const inputs: [tag: number, place: number][] = [];
  scalars.forEach((node, place) => {
    if (node.operation === 'input') inputs.push([node.tag, place]);
    const operands = node.inputs.map(present);
    for (let i = 0; i < operands.length; i++) {
      const input = node.inputs[i];
      if (typeof input === 'number') continue;
      const slope = chainRule(node, UNIT_SLOPES[i], operands, present(node)) as number;
      // At a variance of zero the slope is infinite, and NaN leaves that risk to another method.
      slopes[links] = node.operation === 'sqrt' && operands[0] === 0 ? Number.NaN : slope;
      users[links] = place;
      used[links++] = places[input.position];
    }
  });
  const seeded = Int32Array.from(seeds.keys(), ({ position }) => places[position]);
  const seededBy = Int32Array.from(seeds.values());
  const adjoints = new Float64Array(scalars.length);
  return (means, gradient) => {
    adjoints.fill(0);
    for (let i = 0; i < seeded.length; i++) adjoints[seeded[i]] = means[seededBy[i]];
    for (let i = links - 1; i >= 0; i--) adjoints[used[i]] += slopes[i] * adjoints[users[i]];
    for (const [tag, place] of inputs) if (tag < gradient.length) gradient[tag] += adjoints[place];
  };
}

export interface ScalarFunction {
  bytes: number;
  evaluate(inputs: readonly number[]): Float64Array;
}

/** Apart from its caller, so that what it gives keeps no node alive. */
function evaluator(
  operations: readonly (typeof ON_NUMBERS)[string][],
  operands: Int32Array,
  values: Float64Array,
  wanted: Int32Array,
): ScalarFunction {
  return {
    bytes: 8 * operations.length + operands.byteLength + values.byteLength + wanted.byteLength,
    evaluate(inputs) {
      for (let place = 0, at = 0; place < operations.length; place++, at += 3) {
        const apply = operations[place];
        values[place] = apply
          ? apply(values[operands[at]], values[operands[at + 1]], values[operands[at + 2]])
          : inputs[operands[at]];
      }
      const results = new Float64Array(wanted.length);
      for (let i = 0; i < wanted.length; i++) results[i] = values[wanted[i]];
      return results;
    },
  };
}

/** The value of each of `wanted`, which are constants, under any inputs. */
export function scalarFunction(nodes: readonly Node[], wanted: readonly Value[]): ScalarFunction {
  const [scalars, places] = scalarsAmong(nodes);
  const values = scalars.map(present);
  const placeOf = (value: Value): number =>
    typeof value === 'number' ? values.push(value) - 1 : places[value.position];
  const operands = new Int32Array(3 * scalars.length);
  const operations = scalars.map(({ operation, inputs, tag }, place) => {
    for (let i = 0; i < inputs.length; i++) operands[3 * place + i] = placeOf(inputs[i]);
    if (operation === 'input') operands[3 * place] = tag;
    return ON_NUMBERS[operation];
  });
  const results = new Int32Array(wanted.map(placeOf));
  return evaluator(operations, operands, new Float64Array(values), results);
}
