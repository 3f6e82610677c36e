// For a job that is several estimates in a row.
import { type ErrorCode, PathwiseError } from '../base/errors.js';
import { OutOfHeap } from '../base/heap.js';
import type { Request, Work } from './work.js';

/** The result of the work, or undefined if it fails with one of these codes. */
export function* attempt<Result>(
  work: Work<Result>,
  ...codes: ErrorCode[]
): Work<Result | undefined> {
  try {
    return yield* work;
  } catch (error) {
    if (error instanceof OutOfHeap) throw error;
    if (error instanceof PathwiseError && codes.includes(error.code)) return undefined;
    throw error;
  }
}

/** The same work, with each of its requests seen, and perhaps changed, on the way out. */
export function* relayed<Result>(
  work: Work<Result>,
  relay: (request: Request) => Request,
): Work<Result> {
  let step = work.next();
  while (!step.done) step = work.next(yield relay(step.value));
  return step.value;
}

/** The same work as the part of a job from one fraction to another, after some paths have run. */
export function staged<Result>(
  work: Work<Result>,
  [from, to]: readonly [number, number],
  pathsBefore: number,
): Work<Result> {
  return relayed(work, ({ progress, ...request }) => ({
    ...request,
    progress:
      progress &&
      ((moments) => {
        const report = progress(moments);
        const fraction = from + (to - from) * report.fraction;
        return { ...report, fraction, paths: pathsBefore + report.paths };
      }),
  }));
}
