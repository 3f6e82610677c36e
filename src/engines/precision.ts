// A job in single precision. Its work is the same as in doubles: the batches that are marked
// `bearsFloats` run in floats, and if their rounding proves too coarse the whole job starts again
// in doubles.
import type { Warning } from '../base/errors.js';
import type { Task, Work } from './work.js';

export type Precision = 'double' | 'single';

/** Its message says why floats cannot serve. */
export class TooCoarse extends Error {}

function* inFloats<Result>(work: Work<Result>): Work<Result> {
  let step = work.next();
  while (!step.done) {
    const { batch, bearsFloats } = step.value;
    const outcome = yield bearsFloats
      ? { ...step.value, batch: { ...batch, precision: 'single' } }
      : step.value;
    step = work.next({ ...outcome, inFloats: bearsFloats });
  }
  return step.value;
}

/** `taskOf` is called a second time if the job must start again. */
export function inPrecision<Draft, Result>(
  asked: Precision | undefined,
  taskOf: () => Task<Draft, Result>,
): Task<Draft, Result> {
  let task = taskOf();
  if (asked !== 'single') return task;
  let fallback: Warning | undefined;

  function* work(): Work<Draft> {
    try {
      return yield* inFloats(task.work);
    } catch (error) {
      if (!(error instanceof TooCoarse)) throw error;
      const message = `The job ran in double precision, since ${error.message}. Leave out precision to spare it the first try.`;
      fallback = { code: 'precision', message };
      task = taskOf();
      return yield* task.work;
    }
  }
  return {
    work: work(),
    finish(draft, receipt, run) {
      const warnings = receipt.warnings.concat(fallback ?? []);
      return task.finish(
        draft,
        { ...receipt, warnings, precision: fallback ? 'double' : asked },
        run,
      );
    },
  };
}
