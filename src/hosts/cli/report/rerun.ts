// Runs the job again for its risks or its ladder, on as many paths as a report can wait for.
import { PathwiseError } from '../../../base/errors.js';
import { chooseEngine } from '../../../engines/choose.js';
import type { Run } from '../../../engines/run.js';
import type { Estimate } from '../../../jobs/results.js';
import type { Fields } from '../job-file.js';
import { count } from '../tables.js';
import { type Item, only, type Subject, termsOf } from './subject.js';

/** The normal draws of one run. Greeks and ladders cost ten or twenty such runs. */
const MOST_DRAWS = { native: 2 ** 25, reference: 2 ** 19 };
const PATHS = { fewest: 1024, most: 2 ** 22 };

export function isTooLong(error: unknown): boolean {
  return error instanceof PathwiseError && error.path === 'run.maxCoreSeconds';
}

export function affordablePaths({ process, run }: Subject, steps: number): number {
  const draws = MOST_DRAWS[chooseEngine(run).engine.name === 'native' ? 'native' : 'reference'];
  const paths = 2 ** Math.floor(Math.log2(draws / (steps * process.factors)));
  return Math.min(Math.max(paths, PATHS.fewest), PATHS.most);
}

/** Calls `work` on the job with `fields` added, and with fewer paths for as long as it is too slow. */
export async function rerun<Job, Result>(
  subject: Subject,
  estimate: Estimate,
  work: (job: Job, run: Run) => Promise<Result>,
  fields: Fields = {},
): Promise<Result> {
  const { job, model, seed, run } = subject;
  const settings = only(job, 'steps', 'scheme', 'varianceReduction', 'confidence');
  const most = Math.min(estimate.paths, affordablePaths(subject, estimate.steps));
  for (let paths = most; ; paths = Math.ceil(paths / 4)) {
    try {
      return await work(
        { ...termsOf(job), model, ...settings, seed, paths, ...fields } as Job,
        run,
      );
    } catch (error) {
      if (!isTooLong(error) || paths <= PATHS.fewest) throw error;
    }
  }
}

/** Notes on a rerun: its paths and steps if they differ from the price's, and any new warnings. */
export function provenance({ paths, steps, warnings }: Estimate, price: Estimate): Item[] {
  const known = new Set(price.warnings.map(({ message }) => message));
  const same = paths === price.paths && steps === price.steps;
  const grid = `${count(steps)} ${steps === 1 ? 'step' : 'steps'}`;
  return [
    ...(same ? [] : [{ text: `From a run of its own, with ${count(paths)} paths of ${grid}.` }]),
    ...warnings
      .filter(({ message }) => !known.has(message))
      .map(({ message }) => ({ note: message })),
  ];
}
