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
/** Those of checking a job, try by try. The first shares its turn with the copying of the job. */
const TRIES_MS = [2, 6, 10, 14, 18, 18];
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
 * Gives nothing if the job needs a planner. A slow turn does not show that: a new process spends its
 * first on compiling the library's own code, and a busy one may lose its core in any. So the job is
 * tried again, and neither a small job nor a refusal waits for a planner.
 */
async function triedOnHost<Begun>(
  attempt: (milliseconds: number) => Promise<Begun>,
): Promise<Begun | undefined> {
  for (const milliseconds of TRIES_MS) {
    const started = performance.now();
    try {
      return await attempt(milliseconds);
    } catch (error) {
      if (!(error instanceof LongTurn)) throw error;
      if (!(error instanceof SlowTurn) || performance.now() - started > CHEAP_TRY_MS) break;
    }
    await nextTurn();
  }
  return undefined;
}

/** Finds the thread for a job, and runs its first task there. */
async function begin<Job, Result>(
  maker: TaskMaker<Job, Result>,
  given: Job,
  options?: Run,
  remote?: Remote,
): Promise<[Series<Result>, Answer<Result>]> {
  const run = withRisingProgress(parseRun(options));
  const copy = hasPlanners() ? snapshot(given) : undefined;
  const job = copy ?? given;
  const first = async (series: Series<Result>): Promise<[Series<Result>, Answer<Result>]> => {
    try {
      if (remote) await remote.ready();
      return [series, await series.next()];
    } catch (error) {
      series.close?.();
      throw error;
    }
  };

  if (copy) {
    const begun = await triedOnHost((milliseconds) => {
      const task = inTurn(milliseconds, () => maker(job, run));
      return first(onThisThread(task, run, remote?.engine, HOST_TURN_MS));
    });
    if (begun) return begun;
    // Starting a thread takes milliseconds too, and timers may be due.
    await nextTurn();
    run.signal?.throwIfAborted();
    try {
      return await first(new Session(maker.name, job, run, remote?.engine));
    } catch (error) {
      if (!(error instanceof NoPlanner)) throw error;
    }
  }
  return first(
    onThisThread(
      inTurn(Infinity, () => maker(job, run)),
      run,
      remote?.engine,
    ),
  );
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

/** The same for a task that has others after it. Each runs when its result is asked for. */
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
