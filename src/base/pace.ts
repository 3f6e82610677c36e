// Planning runs in turns: stretches of JavaScript between one batch and the next. Whatever grows with
// the job counts its work here, in operations, each about as slow as tracing one node. That is how
// a turn finds that it is too long for the host's event loop, or too large for the heap.
import { checkHeap } from './heap.js';

/** These leave a few megabytes on the heap. */
const BETWEEN_HEAP_CHECKS = 2 ** 14;
/** Compiling keeps each node in a few lists, and counts nothing. */
const BYTES_TO_COMPILE = 48;

/** Ends a turn that is past its allowance. The job then starts again on another thread. */
export class LongTurn extends Error {}

let turn = { done: 0, allowance: Infinity, nextHeapCheck: Infinity };

/** For work that is being done. */
export function pace(operations: number): void {
  turn.done += operations;
  if (turn.done > turn.allowance) throw new LongTurn();
  if (turn.done < turn.nextHeapCheck) return;
  turn.nextHeapCheck = turn.done + BETWEEN_HEAP_CHECKS;
  checkHeap(turn.done * BYTES_TO_COMPILE);
}

/** For work that is still to come, or that will count nothing while it runs. */
export function foresee(operations: number): void {
  if (operations > turn.allowance) throw new LongTurn();
}

export function inTurn<Result>(allowance: number, work: () => Result): Result {
  const outer = turn;
  turn = { done: 0, allowance, nextHeapCheck: BETWEEN_HEAP_CHECKS };
  try {
    return work();
  } finally {
    turn = outer;
  }
}
