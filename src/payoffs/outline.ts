// Lower bounds on the sizes of a job's payoffs, counted from their JSON before any of it is
// checked. Whatever is unclear counts as nothing, and is left for the schema and the contract to
// judge.

import { DAY_MS, DAYS_A_YEAR } from '../base/dates/days.js';
import { isAfter } from '../base/grid.js';
import { checkClock } from '../base/pace.js';
import { MAX_DECISIONS } from './american.js';

export type Unchecked = Partial<Record<string, unknown>>;

export interface Outline {
  horizon: number;
  /** The dates of all the payoffs, added up. */
  dates: number;
  /** The dates of the longest schedule, each of which ends a step. */
  mostDates: number;
  /** The payoff that has it. */
  mostDated?: Unchecked;
  /** The latest time up to which the path is surely read. */
  readUntil: number;
}

/** Under every calendar, two days in three are business days, but for a few in a short span. */
const OPEN = { share: 2 / 3, spare: 5 };
const BETWEEN_CLOCKS = 64;
/** A limit on the search of a formula, whose length is not yet checked. */
const MOST_WORDS = 1000;

function fieldsOf(value: unknown): Unchecked {
  return typeof value === 'object' && value !== null ? value : {};
}

function yearsTo(time: unknown, today: unknown): number {
  if (typeof time === 'number') return time;
  if (typeof time !== 'string' || typeof today !== 'string') return 0;
  return (Date.parse(time) - Date.parse(today)) / DAY_MS / DAYS_A_YEAR || 0;
}

/** Counts the times that come after all before them. ISO dates have the order of their text. */
function risingCount(times: readonly unknown[], today: unknown): number {
  const inYears = typeof times[0] === 'number';
  let count = 0;
  let latest = inYears ? 0 : today;
  for (let i = 0; i < times.length; i++) {
    const time = times[i];
    if (typeof time !== typeof latest) break;
    if (inYears ? isAfter(time as number, latest as number) : `${time}` > `${latest}`) {
      latest = time;
      count++;
    }
  }
  return count;
}

/** The fewest different times after today that a schedule holds. */
function leastDates(schedule: unknown, today: unknown): number {
  if (typeof schedule === 'number') return Math.max(0, Math.floor(schedule)) || 0;
  if (Array.isArray(schedule)) return risingCount(schedule, today);
  const { from, to, every, calendar } = fieldsOf(schedule);
  if (every !== 'business-day') return 0;
  const { holidays } = fieldsOf(calendar);
  const days = DAYS_A_YEAR * (yearsTo(to, today) - Math.max(0, yearsTo(from, today)));
  const closed = OPEN.spare + (Array.isArray(holidays) ? holidays.length : 0);
  return Math.max(0, Math.floor(OPEN.share * days) - closed);
}

function isPositive(value: unknown): boolean {
  return typeof value === 'number' && value > 0;
}

/** An American option drops the dates on which waiting costs nothing: see exercise/dates.ts. */
function keepsItsDates({ type, strike, weights, exercises }: Unchecked, model: unknown): boolean {
  const { rate, dividend } = fieldsOf(model);
  // Past its own limit, it is quickly refused as it is read.
  if (weights !== undefined || (typeof exercises === 'number' && exercises > MAX_DECISIONS))
    return false;
  return type === 'put' ? isPositive(strike) && isPositive(rate) : isPositive(dividend);
}

/**
 * Whether a payoff reads the path, so that one must be simulated. A script that names a state is
 * taken to read it.
 */
export function readsPath(payoff: unknown, states: readonly string[]): boolean {
  const { quantity, events } = fieldsOf(payoff);
  if (quantity === 0) return false;
  if (!Array.isArray(events)) return true;
  return events.map(fieldsOf).some((event) => {
    const words = [event.do, event.exercise].flatMap((text) =>
      typeof text === 'string' ? text.split(/\W/, MOST_WORDS) : [],
    );
    return 'barrier' in event || words.some((word) => word === 'S' || states.includes(word));
  });
}

export function outlineOf(payoffs: readonly unknown[], job: Unchecked): Outline {
  const { today, history, model } = job;
  const outline: Outline = { horizon: 0, dates: 0, mostDates: 0, readUntil: 0 };
  let hasLists = false;
  const add = (schedule: unknown, payoff: Unchecked, maturity: number): void => {
    // With no today there is no past, so only the longest list need be searched for repeats.
    const listed = today === undefined && Array.isArray(schedule) ? schedule.length : undefined;
    const count =
      listed !== undefined && listed <= outline.mostDates ? listed : leastDates(schedule, today);
    hasLists ||= Array.isArray(schedule);
    outline.dates += count;
    if (count > outline.mostDates) Object.assign(outline, { mostDates: count, mostDated: payoff });
    if (schedule === count && !payoff.events && maturity > outline.readUntil)
      outline.readUntil = maturity;
  };
  for (let i = 0; i < payoffs.length; i++) {
    // Another try would copy the job, and lists of dates are far slower to copy than to count. So a
    // job with such lists is counted to its end.
    if ((i + 1) % BETWEEN_CLOCKS === 0 && !hasLists) checkClock();
    const payoff = fieldsOf(payoffs[i]);
    const maturity = yearsTo(payoff.maturity, today);
    if (maturity > outline.horizon) outline.horizon = maturity;
    if (!(maturity > 0) || payoff.quantity === 0) continue;
    if (payoff.kind === 'european') add(0, payoff, maturity);
    else if (payoff.fixings) add(payoff.fixings, payoff, maturity);
    // The past may have ended any of the others.
    else if (history !== undefined) continue;
    else if (payoff.monitoring) add(payoff.monitoring, payoff, maturity);
    else if (payoff.exercises && keepsItsDates(payoff, model))
      add(payoff.exercises, payoff, maturity);
    else if (Array.isArray(payoff.events))
      for (const event of payoff.events) add(fieldsOf(event).at, payoff, maturity);
  }
  return outline;
}
