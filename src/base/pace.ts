// Planning runs in turns: stretches of JavaScript between one batch and the next. Whatever grows with
// the job counts its work here, in operations, each about as slow as tracing one node. That is how
// a turn finds that it is too long for the host's event loop, or too large for the heap.
import { checkHeap } from './heap.js';

/** A turn with a time limit may not be longer than this, however fast it runs. */
const LONG_TURN = 8192;
/**
 * The clock is for a new process, where code runs many times slower until it is compiled. Later it
 * would only mistake a busy machine for a large job, so it starts later as the thread gets practice.
 */
const BEFORE_CLOCK = { first: 512, last: 4096, practice: 8 };
const BETWEEN_CLOCKS = 64;
/** These leave a few megabytes on the heap. */
const BETWEEN_HEAP_CHECKS = 2 ** 14;
/** Compiling keeps each node in a few lists, and counts nothing. */
const BYTES_TO_COMPILE = 48;

/** Ends a turn that is past its time limit. The job then starts again on another thread. */
export class LongTurn extends Error {}

/** One that was ended by the clock, and not by its operations. It may be quicker the next time. */
export class SlowTurn extends LongTurn {}

let turn = { done: 0, nextCheck: Infinity, deadline: Infinity };

let timedSoFar = 0;

/** Also for the moment after something that is slow only the first time, such as loading a module. */
export function checkClock(): void {
  if (turn.deadline < Infinity && performance.now() > turn.deadline) throw new SlowTurn();
}

function check(): void {
  const { done, deadline } = turn;
  if (deadline === Infinity) {
    turn.nextCheck = done + BETWEEN_HEAP_CHECKS;
    checkHeap(0);
  } else {
    turn.nextCheck = done + BETWEEN_CLOCKS;
    foresee(done);
    checkClock();
  }
}

/** For work that is being done. */
export function pace(operations: number): void {
  turn.done += operations;
  if (turn.done > turn.nextCheck) check();
}

/** For a graph of this many operations, which is about to be compiled. */
export function makeRoom(operations: number): void {
  if (operations > BETWEEN_HEAP_CHECKS) checkHeap(operations * BYTES_TO_COMPILE);
}

/** For work that is still to come, or that will count nothing while it runs. */
export function foresee(operations: number): void {
  if (operations > LONG_TURN && turn.deadline < Infinity) throw new LongTurn();
}

export function operationsOf(work: () => void): number {
  return inTurn(Infinity, () => {
    work();
    return turn.done;
  });
}

/** The time limit is infinite where the thread is the job's own to hold. */
export function inTurn<Result>(milliseconds: number, work: () => Result): Result {
  const outer = turn;
  const timed = milliseconds < Infinity;
  const { first, last, practice } = BEFORE_CLOCK;
  turn = {
    done: 0,
    nextCheck: timed ? Math.min(first + timedSoFar / practice, last) : BETWEEN_HEAP_CHECKS,
    deadline: timed ? performance.now() + milliseconds : Infinity,
  };
  try {
    return work();
  } finally {
    if (timed) timedSoFar += turn.done;
    turn = outer;
  }
}
