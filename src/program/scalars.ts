// The part of a graph that depends on the inputs alone, as flat arrays. It is run to put new inputs
// into a compiled program. Each function here takes the result of the latest `distinctNodes`.

import { isConstant, type Node, present, type Value } from './graph.js';
import { ON_NUMBERS, SCALAR } from './lanewise.js';

/** The scalars, and where each stands among them by its position. */
function scalarsAmong(nodes: readonly Node[]): [Node[], Int32Array] {
  const scalars = nodes.filter(isConstant);
  const places = new Int32Array(nodes.length);
  for (let place = 0; place < scalars.length; place++) places[scalars[place].position] = place;
  return [scalars, places];
}

export interface ScalarFunction {
  bytes: number;
  /** The next call overwrites what it gives. */
  evaluate(inputs: readonly number[]): Float64Array;
}

/** A function of its own, so that the closure that it returns keeps no node in memory. */
function evaluator(
  operations: readonly (typeof ON_NUMBERS)[string][],
  operands: Int32Array,
  values: Float64Array,
  wanted: Int32Array,
): ScalarFunction {
  const { add, multiply, subtract } = SCALAR;
  const results = new Float64Array(wanted.length);
  return {
    bytes: 8 * operations.length + operands.byteLength + values.byteLength + 3 * wanted.byteLength,
    evaluate(inputs) {
      for (let place = 0, at = 0; place < operations.length; place++, at += 3) {
        const apply = operations[place];
        if (!apply) {
          values[place] = inputs[operands[at]];
          continue;
        }
        const a = values[operands[at]];
        const b = values[operands[at + 1]];
        // The commonest operations are written out, since V8 boxes the numbers of an indirect call.
        if (apply === multiply) values[place] = a * b;
        else if (apply === add) values[place] = a + b;
        else if (apply === subtract) values[place] = a - b;
        else values[place] = apply(a, b, values[operands[at + 2]]);
      }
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
