import { PathwiseError } from '../base/errors.js';
import type { Program } from '../program/compile.js';
import type { Addon, Settings } from './addon.js';
import { type Batch, type LocalEngine, type Outcome, TILE_SIZE } from './engine.js';
import { plannersHaveJobs } from './planning/pool.js';

/** A batch this brief runs on the calling thread, which is quicker than handing it over. */
const BRIEF_NANOSECONDS = 5e5;
/** The bound while a large job runs, since one of its tiles can hold a pool thread for a second. */
const BRIEF_BESIDE_LARGE_JOBS = 5e6;

function isBrief({ cost }: Program, { count, replicates }: Batch): boolean {
  const most = plannersHaveJobs() ? BRIEF_BESIDE_LARGE_JOBS : BRIEF_NANOSECONDS;
  return cost * Math.max(count, TILE_SIZE) * replicates < most;
}

function outOfMemory(): PathwiseError {
  return new PathwiseError('LIMIT', 'the native engine ran out of memory');
}

/** The addon throws a RangeError when memory runs out, and a TypeError for what it refuses. */
function translated<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (error) {
    const { name, message } = error as Error;
    if (name === 'RangeError') throw outOfMemory();
    throw new PathwiseError('LIMIT', `the native engine refused the job: ${message}`);
  }
}

export function nativeEngine(addon: Addon, settings: Settings): LocalEngine {
  return {
    name: 'native',
    speed: Math.min(settings.threads, settings.cores),
    runSync: (program, batch) => translated(() => addon.runSync(program, batch, settings)),
    run: (program, batch, signal) =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        if (isBrief(program, batch)) {
          return resolve(
            translated(() => addon.runSync(program, batch, { ...settings, threads: 1 })),
          );
        }
        const done = (outcome?: Outcome): void => {
          signal?.removeEventListener('abort', cancel);
          if (signal?.aborted) reject(signal.reason);
          else if (outcome) resolve(outcome);
          else reject(outOfMemory());
        };
        const cancel = translated(() => addon.start(program, batch, settings, done));
        signal?.addEventListener('abort', cancel);
      }),
  };
}
