// A compiled program that takes new inputs. Only its data changes, by a run of its scalars.
import { type Outputs, type Program, programFrom, sinksOf } from './compile.js';
import { distinctNodes } from './distinct.js';
import { encode } from './encode.js';
import { assuming, type Node, present, type Value, withinLimit } from './graph.js';
import { type ScalarFunction, scalarFunction } from './scalars.js';

export interface Bound {
  program: Program;
  /** The value of each of the trace's `scalars`. */
  scalars: Float64Array;
}

export interface Template {
  /** About how much memory it holds. */
  bytes: number;
  /** Undefined if these inputs would have traced another graph. */
  bind(inputs: readonly number[]): Bound | undefined;
}

/** A function of its own, so that the closure that it returns keeps no node in memory. */
function templateOf(
  program: Program,
  scalars: ScalarFunction,
  places: Int32Array,
  assumed: Float64Array,
): Template {
  return {
    bytes: program.code.byteLength + program.data.byteLength + scalars.bytes,
    bind(inputs) {
      const values = scalars.evaluate(inputs);
      for (let i = 0; i < assumed.length; i++) {
        if (!Object.is(values[places.length + i], assumed[i])) return undefined;
      }
      const data = program.data.slice();
      for (let i = 0; i < places.length; i++) data[places[i]] = values[i];
      return {
        program: { ...program, data },
        scalars: values.slice(places.length + assumed.length),
      };
    },
  };
}

/** `scalars` are constants that the caller wants to know under each set of inputs. */
export function compileTemplate(trace: () => Outputs & { scalars?: readonly Value[] }): Template {
  const assumptions: Node[] = [];
  const outputs = withinLimit(() => assuming(assumptions, trace));
  const asked = outputs.scalars ?? [];
  const nodes = distinctNodes([...sinksOf(outputs), ...assumptions, ...asked]);
  const encoded = encode(nodes);
  const wanted = [...encoded.bindings.map(([, scalar]) => scalar), ...assumptions, ...asked];
  return templateOf(
    programFrom(outputs, encoded),
    scalarFunction(nodes, wanted),
    Int32Array.from(encoded.bindings, ([at]) => at),
    Float64Array.from(assumptions, present),
  );
}
