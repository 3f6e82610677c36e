// Refuses a large job from its raw JSON. Just reading such a job takes a planner, which is slow to
// start. So only its model and its settings are read here, and its sizes are counted from the JSON.
import * as v from 'valibot';
import { parseDated } from '../base/dates/fields.js';
import { PathwiseError } from '../base/errors.js';
import { MAX_STEPS } from '../base/fields.js';
import { foresee } from '../base/pace.js';
import type { Run } from '../engines/run.js';
import { processOf } from '../models/index.js';
import type { Process } from '../models/process.js';
import { outlineOf, readsPath, type Unchecked } from '../payoffs/outline.js';
import { holdsQuotes } from './calibration/quoted.js';
import { jobSchema, MAX_PAYOFFS, type ValidSettings } from './job.js';
import { checkDateCount } from './pricing/book.js';
import { checkSizes, leastSampling } from './sizes.js';

/**
 * A job with fewer payoffs and scenarios than the first, and fewer dates than the second, is read
 * on the host, where sizes.ts can measure it better.
 */
const LONG_LIST = 128;
const MANY_DATES = 1024;
/** A new process took 17 ms to list 100,000 dates. */
const SLOW_TO_LIST = 20_000;

const { payoff, history, model, steps, ...others } = jobSchema.entries;
const settingsSchema = v.object(others);
const marketSchema = v.object({ ...others, model });

/**
 * The settings and the process, or undefined if they are invalid. Reading the whole job will say
 * why.
 */
function settingsOf(job: Unchecked): [ValidSettings, Process | undefined] | undefined {
  try {
    // Fitting a model also takes a planner, so one with quotes is left unread.
    if (holdsQuotes(job)) return [parseDated(settingsSchema, job) as ValidSettings, undefined];
    const valid = parseDated(marketSchema, job);
    return [valid, processOf(valid.model, valid.scheme)];
  } catch (error) {
    if (error instanceof PathwiseError) return undefined;
    throw error;
  }
}

/** A simulation or a study has no payoff, and reads the path as an average would. */
function payoffsOf({ payoffs, payoff, maturity, at = 1 }: Unchecked): unknown[] {
  return Array.isArray(payoffs) ? payoffs : [payoff ?? { maturity, fixings: at }];
}

/** A study has a list of counts. */
function equalSteps({ steps }: Unchecked): number {
  const counts = Array.isArray(steps) ? steps.slice(0, LONG_LIST) : [steps];
  return Math.max(0, ...counts.filter(Number.isInteger));
}

export function checkUnread(given: unknown, run: Run): void {
  const job: Unchecked = given ?? {};
  const payoffs = payoffsOf(job);
  if (payoffs.length > MAX_PAYOFFS) return;
  const { horizon, dates, mostDates, mostDated, readUntil } = outlineOf(payoffs, job);
  const quantities = payoffs.length + (Array.isArray(job.scenarios) ? job.scenarios.length : 0);
  const isLight = quantities < LONG_LIST && dates < MANY_DATES;
  if (isLight && !holdsQuotes(given) && !Array.isArray(job.steps)) return;
  const equal = equalSteps(job);
  const steps = Math.max(equal, mostDates, 1);
  // The schema refuses too many steps, and names the field.
  if (horizon === 0 || steps > MAX_STEPS) return;
  if (payoffs.length > 1) checkDateCount(dates);

  const [settings, process] = settingsOf(job) ?? [];
  if (!settings) return;
  const isRead = readsPath(mostDated, process?.names ?? []);
  const stepsRead = isRead ? Math.max(mostDates, Math.floor((equal * readUntil) / horizon)) : 0;
  // A multilevel job chooses its own paths.
  const sampling = job.rmse === undefined ? leastSampling(settings) : { paths: 0 };
  checkSizes({ process, horizon, steps, stepsRead, quantities, ...sampling }, run);
  // Only listing the dates shows how many fall between the equal steps. If that cannot put the job
  // past the limit, a slow list is left to a planner.
  if (equal + mostDates <= MAX_STEPS && mostDates > SLOW_TO_LIST) foresee(mostDates);
}
