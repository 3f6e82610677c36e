// Planning runs in turns: stretches of JavaScript between one batch and the next. Whatever grows with
// the job counts its work here, in operations, each about as slow as tracing one node. That is how
// a turn finds that it is too long for the host's event loop, or too large for the heap.
import { checkHeap } from './heap.js';

/** A turn with a time limit may not be longer than this, however fast it runs. */
const LONG_TURN = 8192;
/** The clock matters in a new process, where code runs many times slower until it is compiled. */
const BEFORE_CLOCK = 512;
const BETWEEN_CLOCKS = 64;
/** These leave a few megabytes on the heap. */
const BETWEEN_HEAP_CHECKS = 2 ** 14;
/** Compiling keeps each node in a few lists, and counts nothing. */
const BYTES_TO_COMPILE = 48;

/** Ends a turn that is past its time limit. The job then starts again on another thread. */
export class LongTurn extends Error {}

let turn = { done: 0, nextCheck: Infinity, deadline: Infinity };

function check(): void {
  const { done, deadline } = turn;
  if (deadline === Infinity) {
    turn.nextCheck = done + BETWEEN_HEAP_CHECKS;
    checkHeap(done * BYTES_TO_COMPILE);
  } else {
    turn.nextCheck = done + BETWEEN_CLOCKS;
    if (done > LONG_TURN || performance.now() > deadline) throw new LongTurn();
  }
}

/** For work that is being done. */
export function pace(operations: number): void {
  turn.done += operations;
  if (turn.done > turn.nextCheck) check();
}

/** For work that is still to come, or that will count nothing while it runs. */
export function foresee(operations: number): void {
  if (operations > LONG_TURN && turn.deadline < Infinity) throw new LongTurn();
}

/** The time limit is infinite where the thread is the job's own to hold. */
export function inTurn<Result>(milliseconds: number, work: () => Result): Result {
  const outer = turn;
  const timed = milliseconds < Infinity;
  turn = {
    done: 0,
    nextCheck: timed ? BEFORE_CLOCK : BETWEEN_HEAP_CHECKS,
    deadline: timed ? performance.now() + milliseconds : Infinity,
  };
  try {
    return work();
  } finally {
    turn = outer;
  }
}
