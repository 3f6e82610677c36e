// Time grids. A grid is increasing, starts at 0, and holds every date that anything observes.
import { overLimit } from './errors.js';
import { MAX_STEPS } from './fields.js';
import { foresee, pace } from './pace.js';

/** Dates closer than this share of their size differ only by rounding, and are one date. */
const SAME_DATE = 1e-12;
/** A limit on the cost of a model's default steps. A tolerance may refine them further. */
export const MAX_DEFAULT_STEPS = 4096;

/**
 * How many listed dates count as one operation of pace.ts. Dates are quick to list, so even the
 * longest schedule can be refused without waiting for a planner.
 */
const DATES_AN_OPERATION = 256;

/** Whether a date is later than another by more than rounding. */
export function isAfter(date: number, other: number): boolean {
  return date > other * (1 + SAME_DATE);
}

/** The index of the last value that is at most `target`, or 0 if there is none. */
export function lastAtOrBefore(increasing: readonly number[], target: number): number {
  let low = 0;
  for (let high = increasing.length; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    if (increasing[middle] <= target) low = middle;
    else high = middle;
  }
  return low;
}

/** Where one of the grid's dates stands in it. */
export function indexOf(times: readonly number[], date: number): number {
  return lastAtOrBefore(times, date * (1 + SAME_DATE));
}

/** T/n, 2T/n … T */
export function equalDates(maturity: number, count: number): number[] {
  pace(count / DATES_AN_OPERATION);
  const dates = new Array<number>(count).fill(maturity);
  for (let i = 1; i < count; i++) dates[i - 1] = maturity * (i / count);
  return dates;
}

export function checkStepCount(steps: number, qualifier = ''): void {
  if (steps <= MAX_STEPS) return;
  const problem = `and the job's dates make ${steps}${qualifier} steps`;
  throw overLimit('steps', `${problem}, past the limit of ${MAX_STEPS}`);
}

function checked(times: number[]): number[] {
  checkStepCount(times.length - 1);
  foresee(times.length);
  return times;
}

/** The grid of just these dates, up to and with the maturity. */
export function mergeDates(maturity: number, dates: readonly number[]): number[] {
  foresee(dates.length);
  const times = [0];
  for (const date of dates.toSorted((a, b) => a - b)) {
    if (isAfter(date, times[times.length - 1]) && isAfter(maturity, date)) times.push(date);
  }
  if (maturity > 0) times.push(maturity);
  return checked(times);
}

/** Cuts each step of a grid into as many equal parts as `parts` says for its length and start. */
export function refine(
  times: readonly number[],
  parts: (length: number, start: number) => number,
): number[] {
  const refined = [0];
  for (let i = 1; i < times.length; i++) {
    const length = times[i] - times[i - 1];
    const count = parts(length, times[i - 1]);
    for (let part = 1; part < count; part++) refined.push(times[i - 1] + length * (part / count));
    refined.push(times[i]);
  }
  return checked(refined);
}

/**
 * Cuts the long steps of a grid, each by the rule for the next maturity. In a book, an early expiry
 * thus gets the fine steps that it would have alone, and they end when it does.
 */
export function cutLongSteps(
  times: readonly number[],
  maturities: readonly number[],
  longestStep: (maturity: number) => number,
  stretch = 1,
): number[] {
  const ends = mergeDates(times[times.length - 1], maturities);
  return refine(times, (length, start) => {
    const maturity = ends[Math.min(indexOf(ends, start) + 1, ends.length - 1)];
    const longest = Math.max(longestStep(maturity), maturity / MAX_DEFAULT_STEPS);
    return Math.ceil(length / longest / stretch - 1e-9);
  });
}

/** With `steps`, those equal steps merged with the dates. Else the dates, with long gaps cut up. */
export function buildGrid(
  maturity: number,
  dates: readonly number[],
  steps: number | undefined,
  longestStep: number,
): number[] {
  if (steps !== undefined) return mergeDates(maturity, dates.concat(equalDates(maturity, steps)));
  return cutLongSteps(mergeDates(maturity, dates), [], () => longestStep);
}
