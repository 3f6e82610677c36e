// Results as rows of text, for the terminal and the report alike.
import type { GreeksEstimate } from '../../jobs/greeks/greeks.js';
import type { MultilevelEstimate } from '../../jobs/multilevel.js';
import type { BookEstimate, Verification } from '../../jobs/pricing/price.js';
import type { Estimate } from '../../jobs/results.js';

export interface Table {
  /** With no heading, each row is a name and its value. */
  heading?: readonly string[];
  rows: readonly (readonly string[])[];
}

export function count(value: number): string {
  return value.toLocaleString('en-US');
}

/** Rounds to the second digit of the standard error, and keeps at least six digits. */
export function digits(value: number, stdError: number): string {
  const size = Math.max(Math.abs(value), stdError);
  if (size === 0) return '0';
  if (stdError <= 1e-12 * size) return String(Number(value.toPrecision(12)));
  if (size < 1e-5 || size >= 1e15) return value.toExponential(4);
  const places = Math.max(1 - Math.floor(Math.log10(stdError)), 5 - Math.floor(Math.log10(size)));
  return value.toFixed(Math.max(0, places));
}

export function error(stdError: number): string {
  const rounded = Number(stdError.toPrecision(2));
  return rounded > 0 && rounded < 1e-6 ? rounded.toExponential(1) : String(rounded);
}

/** A scheme or a set of methods, in few words. */
export function words(choice: string | object): string {
  if (typeof choice === 'string') return choice;
  const parts = Object.entries(choice).flatMap(([key, value]) => {
    if (key === 'kind') return value;
    if (!Array.isArray(value)) return value === true ? key : `${key} ${value}`;
    const names = value.map((item) => (typeof item === 'string' ? item : item.payoff.kind));
    return names.length > 0 ? `${key} ${names.join(' + ')}` : [];
  });
  return parts.join(', ') || 'none';
}

function figures({ value, stdError, interval }: Estimate): string[] {
  const range = interval.map((end) => digits(end, stdError)).join(' to ');
  return [digits(value, stdError), error(stdError), range];
}

function figureNames({ confidence }: Estimate): string[] {
  return ['price', 'standard error', `${Number((100 * confidence).toPrecision(10))}% interval`];
}

function circumstances(estimate: Estimate): string[][] {
  const { bias, paths, steps, scheme, varianceReduction, seed, engine, elapsedMs } = estimate;
  const time =
    elapsedMs < 1000 ? `${Math.ceil(elapsedMs)} ms` : `${(elapsedMs / 1000).toFixed(1)} s`;
  return [
    ...(bias === undefined ? [] : [['estimated bias', error(Math.abs(bias))]]),
    ['paths', count(paths)],
    ['steps', count(steps)],
    ['scheme', words(scheme)],
    ['variance reduction', words(varianceReduction)],
    ['seed', String(seed)],
    ...(estimate.precision ? [['precision', estimate.precision]] : []),
    ['engine', engine],
    ['time', time],
  ];
}

export function estimateTable(estimate: Estimate): Table {
  const values = figures(estimate);
  const rows = figureNames(estimate).map((name, i) => [name, values[i]]);
  return { rows: [...rows, ...circumstances(estimate)] };
}

export function bookTables({ estimates, total }: BookEstimate, kinds: readonly string[]): Table[] {
  const rows = estimates.map((estimate, i) => [`[${i}] ${kinds[i]}`, ...figures(estimate)]);
  return [
    { heading: ['payoff', ...figureNames(total)], rows: [...rows, ['total', ...figures(total)]] },
    { rows: circumstances(total) },
  ];
}

export function greeksTable({ greeks }: GreeksEstimate): Table {
  const rows = Object.entries(greeks).map(([name, { value, stdError, method }]) => [
    name,
    digits(value, stdError),
    error(stdError),
    method,
  ]);
  return { heading: ['Greek', 'value', 'standard error', 'method'], rows };
}

export function levelsTable({ levels }: MultilevelEstimate): Table {
  const rows = levels.map(({ steps, paths, mean, variance }) => [
    count(steps),
    count(paths),
    mean.toExponential(3),
    variance.toExponential(2),
  ]);
  return { heading: ['steps', 'paths', 'mean', 'variance'], rows };
}

export function verificationTables(result: Verification): Table[] {
  const rows = [result.native, result.reference].map(({ engine, value, stdError, paths }) => [
    engine,
    String(value),
    error(stdError),
    count(paths),
  ]);
  const verdict = [
    ['relative difference', error(result.relativeDifference)],
    ['engines agree', result.agree ? 'yes' : 'NO'],
  ];
  return [{ heading: ['engine', 'price', 'standard error', 'paths'], rows }, { rows: verdict }];
}
