// Long JavaScript work waits here for its turn on the event loop. One waiter runs in each lap, so
// timers and I/O wait for at most one, however many jobs there are. Work that has only just begun
// has a queue of its own, served every other lap: a small job passes large ones and starves none.

/** Beside eight huge jobs on the reference engine, a small one took 8 ms, and 42 ms with 0 here. */
const FEW_TURNS = 8;
const [fresh, old]: (() => void)[][] = [[], []];
const queues = [fresh, old];

function release(): void {
  queues.reverse();
  (queues[0].shift() ?? queues[1].shift())?.();
  if (fresh.length + old.length > 0) setImmediate(release);
}

export function nextTurn(turnsSoFar = 0): Promise<void> {
  return new Promise((resolve) => {
    (turnsSoFar < FEW_TURNS ? fresh : old).push(resolve);
    if (fresh.length + old.length === 1) setImmediate(release);
  });
}
