// Which thread a job is planned on, and which its batches run on. The clock and the planner are mocks.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { checkClock, foresee } from '../../src/base/pace.js';
import { nativeEngine } from '../../src/engines/native.js';
import { dispatch } from '../../src/engines/planning/dispatch.js';
import { plannersHaveJobs } from '../../src/engines/planning/pool.js';

vi.mock('../../src/engines/planning/pool.js', async (original) => ({
  ...(await original()),
  hasPlanners: () => true,
  plannersHaveJobs: vi.fn(),
}));
vi.mock('../../src/engines/planning/session.js', () => ({
  Session: class {
    next = async () => ({ result: 'planner', more: false });
  },
}));

let [now, tries] = [0, 0];
beforeEach(() => {
  [now, tries] = [0, 0];
  vi.spyOn(performance, 'now').mockImplementation(() => now);
});
afterEach(() => vi.restoreAllMocks());

function takes(milliseconds: number): void {
  now += milliseconds;
  checkClock();
}

/** A job that does `checking` as it is checked and `planning` in its first turn after that. */
function place(checking: () => void, planning = () => {}, run = {}): Promise<string> {
  function* work() {
    planning();
    yield* [];
  }
  const maker = () => {
    tries++;
    checking();
    return { work: work(), finish: () => 'host' };
  };
  return dispatch(maker, {}, { engine: 'reference', ...run });
}

test('a job that is slow only at first stays on the host', async () => {
  expect(await place(() => takes(tries < 3 ? 20 : 0))).toBe('host');
  expect(tries).toBe(3);
});

test('one that stays slow moves to a planner after a few tries', async () => {
  expect(await place(() => takes(20))).toBe('planner');
  expect(tries).toBe(6);
});

test('one that is known to be large, or has run for long, is not tried again', async () => {
  expect(await place(() => foresee(1e6))).toBe('planner');
  expect(
    await place(
      () => {},
      () => takes(60),
    ),
  ).toBe('planner');
  expect(tries).toBe(2);
});

test('a refusal on a later try needs no planner', async () => {
  const refusal = new Error('too large');
  const checking = () => {
    takes(5);
    throw refusal;
  };
  await expect(place(checking)).rejects.toBe(refusal);
  expect(tries).toBe(2);
});

test('a timer that is due runs between two tries, and its abort ends them', async () => {
  const controller = new AbortController();
  const checking = () => {
    setTimeout(() => controller.abort('enough'));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3);
    takes(20);
  };
  // From a timer, the next turn comes in the same lap of the event loop.
  await new Promise((resolve) => setTimeout(resolve));
  await expect(place(checking, undefined, { signal: controller.signal })).rejects.toBe('enough');
  expect(tries).toBe(1);
});

test.each([
  [0.4, false, 'calling thread'],
  [0.6, false, 'pool'],
  [4, true, 'calling thread'],
  [6, true, 'pool'],
])('a batch of %d ms, with planners busy: %s, runs on the %s', async (ms, busy, thread) => {
  vi.mocked(plannersHaveJobs).mockReturnValue(busy);
  const addon = {
    runSync: () => 'calling thread',
    start(_program, _batch, _settings, done) {
      setImmediate(done, 'pool');
      return () => {};
    },
  };
  const engine = nativeEngine(addon, { isa: 'baseline', threads: 2, cores: 2 });
  expect(await engine.run({ cost: ms * 1e3 }, { count: 1000, replicates: 1 })).toBe(thread);
});
