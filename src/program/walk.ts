// The one walk of a graph: depth first, with each node left after its inputs. It keeps its own
// stack, since a path is a chain as long as its steps, too deep for the call stack.
import type { Node, Value } from './graph.js';

/**
 * `enter` is asked each time a node is reached, with its index among the roots or among its user's
 * inputs. It must refuse a node that it has seen. A node that it accepts goes to `leave` once
 * all its inputs are done.
 */
export function walk(
  roots: readonly Value[],
  enter: (node: Node, index: number) => boolean,
  leave?: (node: Node) => void,
): void {
  const open: Node[] = [];
  const resumeAt: number[] = [];
  let values = roots;
  let index = 0;
  while (index < values.length || open.length > 0) {
    if (index < values.length) {
      const value = values[index++];
      if (typeof value === 'number' || !enter(value, index - 1)) continue;
      open.push(value);
      resumeAt.push(index);
      values = value.inputs;
      index = 0;
    } else {
      const done = open.pop() as Node;
      leave?.(done);
      values = open.length > 0 ? open[open.length - 1].inputs : roots;
      index = resumeAt.pop() as number;
    }
  }
}
