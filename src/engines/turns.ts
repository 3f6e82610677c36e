// Long JavaScript work waits here for a turn. One waiter goes for each lap of the event loop, so
// timers and I/O are never behind more than one of them, however many jobs are running.
const waiting: (() => void)[] = [];

function release(): void {
  waiting.shift()?.();
  if (waiting.length > 0) setImmediate(release);
}

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (waiting.push(resolve) === 1) setImmediate(release);
  });
}
