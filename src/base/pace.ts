// Planning runs in turns: stretches of JavaScript between one batch and the next. Whatever grows with
// the job counts its work here, in operations, each about as slow as tracing one node. That is how
// a turn finds that it is too long for the host's event loop, or too large for the heap.
import { checkHeap } from './heap.js';

/** The most operations in a turn that has a time limit, however fast they run. */
const LONG_TURN = 8192;
/**
 * How many operations pass before a turn first reads the clock. The clock matters in a new process,
 * where code runs many times slower until V8 has compiled it. Later it would only mistake a busy
 * machine for a large job. So the count rises from `first` to `last`, by one for every `practice`
 * operations that timed turns have done.
 */
const BEFORE_CLOCK = { first: 512, last: 4096, practice: 8 };
const BETWEEN_CLOCKS = 64;
/** In operations. This many leave a few megabytes on the heap. */
const BETWEEN_HEAP_CHECKS = 2 ** 14;
/** For each node. The compiler keeps it in a few lists, and does not call `pace` while it does. */
const BYTES_TO_COMPILE = 48;

/** Ends a turn that is past its time limit. The job then starts again on another thread. */
export class LongTurn extends Error {}

/** A turn that ran out of time, and not of operations. It may be quicker on another try. */
export class SlowTurn extends LongTurn {}

let turn = { done: 0, nextCheck: Infinity, deadline: Infinity };

let timedSoFar = 0;

/**
 * Ends a turn whose time is up. Call it after any step that is slow once, such as loading a module.
 */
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

/** Counts work as it is done, and now and then checks the turn's limits. */
export function pace(operations: number): void {
  turn.done += operations;
  if (turn.done > turn.nextCheck) check();
}

/** Checks that the heap has room to compile a graph of this many operations. */
export function makeRoom(operations: number): void {
  if (operations > BETWEEN_HEAP_CHECKS) checkHeap(operations * BYTES_TO_COMPILE);
}

/**
 * Ends a timed turn at once if this much work would be too long for it. Call it before work that is
 * still to come, or that counts nothing while it runs.
 */
export function foresee(operations: number): void {
  if (operations > LONG_TURN && turn.deadline < Infinity) throw new LongTurn();
}

export function operationsOf(work: () => void): number {
  return inTurn(Infinity, () => {
    work();
    return turn.done;
  });
}

/** Runs `work` as one turn. Give Infinity for the time limit where the job may block the thread. */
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
