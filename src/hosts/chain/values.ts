// Which of a chain's columns give the value of an option, and in what unit.
import { type Entry, type Reader, strikeOf, typeOf } from './entries.js';
import { type Field, needs, type Options, quoted } from './options.js';
import type { Table } from './table.js';

export type Valued = { bid: number; ask: number } | { price: number } | { volatility: number };

/** Gives the value of an option, or as a string the reason why it has none. */
export type Valuer = (entry: Entry) => Valued | string;

/**
 * The first list whose first column holds anything is used, and a row takes the first of its columns
 * that it has. So where there are bids and asks, neither a stale trade nor a vendor's volatility
 * stands in for a missing one.
 */
const SOURCES: readonly Field[][] = [
  ['ask', 'price'],
  ['price', 'volatility'],
  ['last'],
  ['volatility'],
];

/** Unlike `medianOf`, it is always one of the values, and never a mean of two. */
export function upperMedian(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function positives(entries: readonly Entry[], field: Field): number[] {
  return entries.map((entry) => entry.number(field) ?? 0).filter((value) => value > 0);
}

function inPercent(entries: readonly Entry[], { header, options }: Table, reader: Reader): boolean {
  if (reader.isDeribit || header.cells[options[0].volatility ?? -1]?.includes('%')) return true;
  const unsigned = entries.filter((entry) => !entry.text('volatility').includes('%'));
  const typical = upperMedian(positives(unsigned, 'volatility'));
  if (!(typical > 2 && typical < 5)) return typical >= 5;
  throw needs('percent', `a volatility of ${typical} may be ${typical}% or ${100 * typical}%`);
}

/** In the coin, a call is worth less than 1 and a put less than about the strike over the spot. */
function inCoin(entries: readonly Entry[], field: Field): boolean {
  const strikes = entries.flatMap((entry) => strikeOf(entry) || []);
  const inDollars = entries.some(({ listing }) => listing?.root?.includes('_USD'));
  return !inDollars && upperMedian(strikes) > 50 && upperMedian(positives(entries, field)) < 1;
}

export function valuerOf(
  entries: readonly Entry[],
  table: Table,
  reader: Reader,
  options: Options,
): Valuer {
  const hasBids = table.options[0].bid !== undefined;
  const hasTypes = entries.some((entry) => typeOf(entry));
  const usable = SOURCES.filter(
    ([field]) => (field !== 'ask' || hasBids) && positives(entries, field).length > 0,
  );
  // A price cannot be used without knowing call from put, but a volatility can.
  const untyped = hasTypes ? undefined : usable.find(([field]) => field === 'volatility');
  const named = usable.find(([field]) => options.columns[field]);
  const sources = named ?? untyped ?? usable[0] ?? SOURCES[0];
  const percent =
    sources.includes('volatility') && (options.percent ?? inPercent(entries, table, reader));
  const coin = reader.isDeribit && sources[0] !== 'volatility' && inCoin(entries, sources[0]);
  if (coin && options.spot === undefined && table.options[0].spot === undefined)
    throw needs('spot', 'the prices are in the coin, and the file has no index price');

  return (entry) => {
    const source = sources.find((field) => (entry.number(field) ?? 0) !== 0);
    if (!source) return `no ${sources[0] === 'last' ? 'price' : sources[0]}`;
    const fields: Field[] = source === 'ask' ? ['bid', 'ask'] : [source];
    const wrong = fields.find((field) => !((entry.number(field) ?? 0) >= 0));
    if (wrong) return `the ${wrong} ${quoted(entry.text(wrong))} is not a number of 0 or more`;
    const [first, ask] = fields.map((field) => entry.number(field) ?? 0);
    if (source === 'volatility')
      return { volatility: percent || entry.text(source).includes('%') ? first / 100 : first };
    const unit = coin ? entry.number('spot') || options.spot : 1;
    if (!unit || unit < 0) return 'no index price to turn the coin into money';
    if (source !== 'ask') return { price: first * unit };
    return first > ask
      ? `the bid ${first} is above the ask ${ask}`
      : { bid: first * unit, ask: ask * unit };
  };
}
