// Long JavaScript work waits here for a turn. One waiter goes for each lap of the event loop, so
// timers and I/O are never behind more than one of them, however many jobs are running. Work that
// has had few turns queues apart and gets every other one, so a small job passes any number of
// large ones and starves none.
const FEW_TURNS = 8;
const [fresh, seasoned]: (() => void)[][] = [[], []];
const queues = [fresh, seasoned];

function release(): void {
  queues.reverse();
  (queues[0].shift() ?? queues[1].shift())?.();
  if (fresh.length + seasoned.length > 0) setImmediate(release);
}

export function nextTurn(turnsSoFar = 0): Promise<void> {
  return new Promise((resolve) => {
    (turnsSoFar < FEW_TURNS ? fresh : seasoned).push(resolve);
    if (fresh.length + seasoned.length === 1) setImmediate(release);
  });
}
