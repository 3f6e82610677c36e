// Where an async job is planned. It starts on the host, so that a small one pays for no thread. As
// soon as a turn of it would hold the event loop for long, it starts again on a planner. A job is a
// pure function of its JSON, so the result has the same bits either way.
import { inTurn, LongTurn, SlowTurn } from '../../base/pace.js';
import type { Engine } from '../engine.js';
import { type Progress, parseRun, type Run } from '../run.js';
import { nextTurn } from '../turns.js';
import { perform, type Task } from '../work.js';
import type { Answer } from './messages.js';
import { hasPlanners, NoPlanner } from './pool.js';
import { Session } from './session.js';
import { snapshot } from './snapshot.js';

/** The time limit of a turn on the host. Compiling what it has traced may take as long again. */
const HOST_TURN_MS = 6;
/**
 * The time limits for checking a job. The first try gets less, since it shares its turn with the
 * caller's own code and with copying the job.
 */
const FIRST_TRY_MS = 2;
const LATER_TRY_MS = 10;
/**
 * A slow turn does not show that a job is large: a new process spends its first on compiling the
 * library's own code, and a busy one may lose its core in any. So the job is tried again, and neither
 * a small job nor a refusal waits for a planner.
 */
const MOST_TRIES = 6;
/** A try that has gone on for longer is not repeated on the host, since its batches would be too. */
const CHEAP_TRY_MS = 50;

/** Checks a job and makes its task. A planner finds it by its name in src/hosts/planner.ts. */
export type TaskMaker<Job, Result> = (job: Job, run: Run) => Task<unknown, Result>;

/** An engine that stands in for the local one, and what to wait for before the job starts. */
export interface Remote {
  engine: Engine;
  ready(): Promise<unknown>;
}

/** The tasks of one job, which most often has only one. */
interface Series<Result> {
  next(): Promise<Answer<Result>>;
  close?(): void;
}

export function onThisThread<Result>(
  first: Task<unknown, Result>,
  run: Run,
  engine?: Engine,
  turnMs?: number,
): Series<Result> {
  let task: Task<unknown, Result> | undefined = first;
  return {
    async next() {
      const current = task as Task<unknown, Result>;
      const result = await perform(current, run, engine, turnMs);
      task = current.next?.();
      return { result, more: task !== undefined };
    },
  };
}

/** A job that starts again repeats its first reports, and progress must never fall. */
function withRisingProgress(run: Run): Run {
  const { onProgress } = run;
  if (!onProgress) return run;
  let reached = 0;
  const report = (progress: Progress): void => {
    if (progress.fraction < reached) return;
    reached = progress.fraction;
    onProgress(progress);
  };
  return { ...run, onProgress: report };
}

/**
 * Waits two laps of the event loop, since after only one the next turn could still run before any
 * timer.
 */
async function afterTimers({ signal }: Run): Promise<void> {
  await nextTurn();
  await nextTurn();
  signal?.throwIfAborted();
}

function ifLong(error: unknown): LongTurn {
  if (error instanceof LongTurn) return error;
  throw error;
}

/** The result of a turn, or the error that ended it for being too long. */
function tried<Result>(milliseconds: number, work: () => Result): Result | LongTurn {
  try {
    return inTurn(milliseconds, work);
  } catch (error) {
    return ifLong(error);
  }
}

type Begun<Result> = [Series<Result>, Answer<Result>];

async function firstOf<Result>(series: Series<Result>, remote?: Remote): Promise<Begun<Result>> {
  try {
    if (remote) await remote.ready();
    return [series, await series.next()];
  } catch (error) {
    series.close?.();
    throw error;
  }
}

/** Finds the thread for a job, and runs its first task there. */
async function begin<Job, Result>(
  maker: TaskMaker<Job, Result>,
  given: Job,
  options?: Run,
  remote?: Remote,
): Promise<Begun<Result>> {
  const run = withRisingProgress(parseRun(options));
  const onHost = (task: Task<unknown, Result>, turnMs?: number): Promise<Begun<Result>> =>
    firstOf(onThisThread(task, run, remote?.engine, turnMs), remote);
  const unhurried = (job: Job): Promise<Begun<Result>> =>
    onHost(inTurn(Infinity, () => maker(job, run)));
  if (!hasPlanners()) return unhurried(given);

  // The first try comes before the copy, which a refusal then need not wait for.
  const called = performance.now();
  let task = tried(FIRST_TRY_MS, () => maker(given, run));
  const job = snapshot(given);
  if (!job) return task instanceof LongTurn ? unhurried(given) : onHost(task);
  if (performance.now() - called > FIRST_TRY_MS) await afterTimers(run);

  for (let tries = 1; ; tries++) {
    const started = performance.now();
    const end = task instanceof LongTurn ? task : await onHost(task, HOST_TURN_MS).catch(ifLong);
    if (!(end instanceof LongTurn)) return end;
    const isCheap = performance.now() - started < CHEAP_TRY_MS;
    await afterTimers(run);
    if (!(end instanceof SlowTurn && isCheap && tries < MOST_TRIES)) break;
    task = tried(LATER_TRY_MS, () => maker(job, run));
  }
  try {
    return await firstOf(new Session(maker.name, job, run, remote?.engine), remote);
  } catch (error) {
    if (error instanceof NoPlanner) return unhurried(job);
    throw error;
  }
}

/** The body of an async function of the library. */
export async function dispatch<Job, Result>(
  maker: TaskMaker<Job, Result>,
  job: Job,
  run?: Run,
  remote?: Remote,
): Promise<Result> {
  const [series, { result }] = await begin(maker, job, run, remote);
  series.close?.();
  return result;
}

/** Like `dispatch`, for a job that gives its result in parts. Each part runs when it is asked for. */
export async function* dispatchEach<Job, Result>(
  maker: TaskMaker<Job, Result>,
  job: Job,
  run?: Run,
): AsyncGenerator<Result, void, void> {
  let [series, answer] = await begin(maker, job, run);
  try {
    for (; answer.more; answer = await series.next()) yield answer.result;
  } finally {
    series.close?.();
  }
  yield answer.result;
}
