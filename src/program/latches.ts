// A flag that a level sets on any of many dates, as in `if (S < 70) hit = 1`, is one comparison of
// the path's nearest approach. It can be softened as such, and so far more widely than each date's
// own comparison could be, provided that nothing reads the flag between the dates.
import type { Node, Value } from './graph.js';

export interface Latches {
  /** Whether it is a `select` that sets a flag, where nothing else has read that flag so far. */
  isLatch(node: Node): boolean;
  /** Whether it is a comparison that only sets such a flag, after an earlier one might have. */
  feedsLatch(node: Node): boolean;
}

/**
 * `nodes` must come from the latest call of `distinctNodes`. `isThreshold` says which nodes compare
 * values that move.
 */
export function latchesOf(nodes: readonly Node[], isThreshold: (node: Node) => boolean): Latches {
  const readers = new Int32Array(nodes.length);
  for (const { inputs } of nodes) {
    for (const input of inputs) if (typeof input !== 'number') readers[input.position]++;
  }
  /** The value that each latch sets its flag to. */
  const sets = new Map<number, Value>();
  const feeds = new Set<number>();
  for (const { operation, inputs, position } of nodes) {
    const [test, value, before] = inputs;
    if (operation !== 'select' || typeof test === 'number' || (value !== 0 && value !== 1))
      continue;
    if (!isThreshold(test) || readers[test.position] > 1) continue;
    if (typeof before !== 'number') {
      if (sets.get(before.position) !== value || readers[before.position] > 1) continue;
      feeds.add(test.position);
    } else if (before !== 1 - value) continue;
    sets.set(position, value);
  }
  return {
    isLatch: ({ position }) => sets.has(position),
    feedsLatch: ({ position }) => feeds.has(position),
  };
}
