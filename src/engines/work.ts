// Estimators are generators that yield batches and get their outcomes back. The same estimator then
// runs sync or async, on any engine, and need not know of abort, progress or limits.
import { overLimit, type Warning } from '../base/errors.js';
import { inTurn } from '../base/pace.js';
import type { Program } from '../program/compile.js';
import { chooseEngine } from './choose.js';
import {
  type Batch,
  type Engine,
  type EngineName,
  isDivisible,
  type Outcome,
  splitBatch,
  TILE_SIZE,
} from './engine.js';
import { mergeMoments } from './moments.js';
import type { Progress, Run } from './run.js';
import { nextTurn } from './turns.js';

export interface Request {
  program: Program;
  batch: Batch;
  /** Describes the job so far, given the moments of the part of this batch that has run. */
  progress?: (moments: Float64Array) => Progress;
  /** Whether the batch may run in floats, because the estimator will correct for their rounding. */
  bearsFloats?: boolean;
  /** Set by the supervisor, for an engine that runs the batch in parts of its own. */
  onPart?: (moments: Float64Array) => void;
}

export type Work<Result> = Generator<Request, Result, Outcome>;

/** The facts of a run that an estimator cannot know. */
export interface Receipt {
  engine: EngineName;
  elapsedMs: number;
  /** Only if the job asked for single precision. */
  precision?: 'double' | 'single';
  warnings: Warning[];
}

/** A public function, apart from where it runs. `finish` may report the last of the progress. */
export interface Task<Draft, Result> {
  work: Work<Draft>;
  finish(draft: Draft, receipt: Receipt, run: Run): Result;
  /** For a job that gives its result in parts: the task of the next part, if there is one. */
  next?(): Task<Draft, Result> | undefined;
}

/** The work between two reports of progress. Pieces this long cost under 1%, and of 0.1 ms 12%. */
export const PIECE_NANOSECONDS = 50e6;

/** What tracing and compiling were measured to take, for each word of a program's code. */
export const NANOSECONDS_PER_WORD = 150;

/** A tile costs the same however few of its samples count. */
export function nanoseconds(
  program: Program,
  { count, replicates }: Pick<Batch, 'count' | 'replicates'>,
): number {
  return program.cost * Math.ceil(count / TILE_SIZE) * TILE_SIZE * replicates;
}

export function checkCoreSeconds({ maxCoreSeconds }: Run, seconds: number, qualifier = ''): void {
  if (maxCoreSeconds === undefined || seconds <= maxCoreSeconds) return;
  const need = `this job needs about ${seconds.toPrecision(2)}${qualifier}`;
  throw overLimit('run.maxCoreSeconds', `is ${maxCoreSeconds}, and ${need}`);
}

/** Runs a batch in pieces of about `pieceCost`, and reports the moments of each. */
function* inPieces(request: Request, pieceCost: number, run: Run): Work<Outcome> {
  const { program, batch, onPart } = request;
  const large = isDivisible(program) && nanoseconds(program, batch) > pieceCost;
  const halves = large ? splitBatch(batch) : undefined;
  if (halves) {
    const left = yield* inPieces({ ...request, batch: halves[0] }, pieceCost, run);
    const right = yield* inPieces({ ...request, batch: halves[1] }, pieceCost, run);
    return { moments: mergeMoments(program.groups, left.moments, right.moments), tables: [] };
  }
  let reported = false;
  const report = (moments: Float64Array): void => {
    reported = true;
    onPart?.(moments);
  };
  run.signal?.throwIfAborted();
  const outcome = yield { program, batch, onPart: report };
  if (!reported) report(outcome.moments);
  run.signal?.throwIfAborted();
  return outcome;
}

/** Enforces the run's limit, and reports progress from the moments of pieces. */
function* supervised<Result>(
  work: Work<Result>,
  run: Run,
  pieceCost: number,
  turnMs = Infinity,
): Work<Result> {
  let seconds = 0;
  let fraction = 0;
  let step = inTurn(turnMs, () => work.next());
  while (!step.done) {
    const { program, batch, progress } = step.value;
    seconds += (nanoseconds(program, batch) + NANOSECONDS_PER_WORD * program.code.length) / 1e9;
    checkCoreSeconds(run, seconds, ' or more');

    let soFar: Float64Array | undefined;
    const onPart = (moments: Float64Array): void => {
      if (!progress || !run.onProgress) return;
      soFar = soFar ? mergeMoments(program.groups, soFar, moments) : moments;
      const latest = progress(soFar);
      fraction = Math.max(fraction, latest.fraction);
      if (fraction < 1 && Number.isFinite(latest.value + latest.stdError)) {
        run.onProgress({ ...latest, fraction });
      }
    };
    const outcome = yield* inPieces({ program, batch, onPart }, pieceCost, run);
    // A slow turn restarts the job on a planner, which wastes what has run so far. So the time
    // limit grows with that work.
    step = inTurn(turnMs * (1 + seconds), () => work.next(outcome));
  }
  return step.value;
}

export function performSync<Draft, Result>(task: Task<Draft, Result>, run: Run = {}): Result {
  const started = performance.now();
  const { engine, warnings } = chooseEngine(run);
  run.signal?.throwIfAborted();
  // Always in pieces, since a worker thread can be terminated only while it runs JavaScript.
  const work = supervised(task.work, run, PIECE_NANOSECONDS * engine.speed);
  let step = work.next();
  while (!step.done) step = work.next(engine.runSync(step.value.program, step.value.batch));
  const elapsedMs = performance.now() - started;
  return task.finish(step.value, { engine: engine.name, elapsedMs, warnings }, run);
}

/**
 * Runs a task on this thread. `remote` stands in for the engine that the options would choose, and
 * `turnMs` is the time limit of each turn: see base/pace.ts.
 */
export async function perform<Draft, Result>(
  task: Task<Draft, Result>,
  run: Run,
  remote?: Engine,
  turnMs?: number,
): Promise<Result> {
  const started = performance.now();
  await nextTurn();
  const choosing = performance.now();
  const { engine: local, warnings } = chooseEngine(run);
  // If that loaded the addon, this turn has been long enough already.
  if (performance.now() - choosing > 1) await nextTurn();
  const engine = remote ?? local;
  const pieceCost = run.onProgress ? PIECE_NANOSECONDS * engine.speed : Number.POSITIVE_INFINITY;
  const work = supervised(task.work, run, pieceCost, turnMs);
  run.signal?.throwIfAborted();
  let step = work.next();
  while (!step.done) {
    const { program, batch, onPart } = step.value;
    const outcome = await engine.run(program, batch, run.signal, onPart);
    // What follows may be a long trace, and several jobs can come back at once.
    await nextTurn();
    step = work.next(outcome);
  }
  const elapsedMs = performance.now() - started;
  return task.finish(step.value, { engine: engine.name, elapsedMs, warnings }, run);
}
