// Reads each option of each row, as it is written. quotes.ts decides what to make of it.
import { DAYS_A_YEAR } from '../../base/dates/days.js';
import type { Time } from '../../base/dates/fields.js';
import { remembered } from '../../base/remembered.js';
import { dateIn, instantIn, isAmbiguous, orderOf } from './dates.js';
import { isNothing, numberReaders } from './numbers.js';
import { type Field, needs, type Options, quoted } from './options.js';
import { type Listing, listingOf } from './symbols.js';
import { type Columns, keyOf, type Side, sideOf, type Table } from './table.js';
import type { Row } from './text.js';

export interface Entry {
  line: number;
  columns: Columns;
  listing: Listing | undefined;
  text(field: Field): string;
  /** Undefined where the cell holds nothing, and NaN where it holds no number. */
  number(field: Field): number | undefined;
  maturity(): Time | undefined;
  /** The day on which it was quoted. */
  today(): string | undefined;
}

export interface Reader {
  entriesOf(row: Row): Entry[];
  /** Deribit gives times in UTC, volatilities in percent and most prices in the coin. */
  isDeribit: boolean;
  /** For text outside the table. */
  date(text: string): string | undefined;
  number(text: string): number | undefined;
}

const TENOR = /^(\d+) ?([DWMY])$/i;
const YEARS_IN = { D: 1 / DAYS_A_YEAR, W: 7 / DAYS_A_YEAR, M: 1 / 12, Y: 1 };
/** No listed option lasts longer. */
const MOST_YEARS = 30;

export function strikeOf(entry: Entry): number | undefined {
  return entry.number('strike') ?? entry.listing?.strike;
}

export function typeOf({ columns, listing, text }: Entry, mirrored = false): Side | undefined {
  if (columns.side && mirrored) return columns.side === 'call' ? 'put' : 'call';
  return columns.side ?? sideOf(text('type')) ?? listing?.type;
}

/**
 * A column headed "maturity" may count years or days, and only small or fractional numbers are
 * taken as years.
 */
function checkYears(values: readonly number[], header: string): void {
  const allWhole = values.every((value) => Number.isInteger(value) && value >= 5);
  if (values.length === 0 || !(allWhole || values.some((value) => value > MOST_YEARS))) return;
  const choice = `{ days: ${quoted(header)} } or { years: ${quoted(header)} }`;
  throw needs('columns', `a maturity such as ${values[0]} may count days or years. Give ${choice}`);
}

export function readerOf(table: Table, options: Options): Reader {
  const { header, rows, titles } = table;
  const cellsOf = (column = -1): string[] => rows.map(({ cells }) => cells[column] ?? '');
  const numbersAmong = numberReaders(table, options);
  const numbersIn = remembered((column) => numbersAmong(cellsOf(column)));
  const [shared] = table.options;
  const isDeribit =
    header.cells.some((cell) => ['markiv', 'indexprice'].includes(keyOf(cell))) ||
    cellsOf(shared.symbol).some(
      (cell) => cell.includes('-') && listingOf(cell)?.venue === 'Deribit',
    );

  const orderIn = remembered((column) => ({
    order:
      options.dateOrder ??
      orderOf(cellsOf(column)) ??
      orderOf([...titles, ...rows].flatMap(({ cells }) => cells)),
  }));
  const orderFor = (text: string, column = -1): Options['dateOrder'] =>
    isAmbiguous(text) ? orderIn(column).order : undefined;
  const instantsIn = remembered((column) =>
    remembered((text: string) => instantIn(text, orderFor(text, column), isDeribit) ?? ''),
  );

  const timeColumn = shared.maturity ?? shared.years ?? shared.days ?? -1;
  const unit = timeColumn === shared.days ? DAYS_A_YEAR : 1;
  const timeOf = remembered((text: string): Time => {
    const [, count, period] = TENOR.exec(text) ?? [];
    if (period) return Number(count) * YEARS_IN[period.toUpperCase() as keyof typeof YEARS_IN];
    return instantsIn(timeColumn)(text) || (numbersIn(timeColumn)(text) ?? NaN) / unit;
  });
  if (unit === 1 && !options.columns.years) {
    const counts = [...new Set(cellsOf(timeColumn))].filter((text) =>
      /^\d{1,4}([.,]\d+)?$/.test(text),
    );
    checkYears(counts.map(timeOf).map(Number), header.cells[timeColumn]);
  }

  const entryOf = ({ line, cells }: Row, columns: Columns): Entry => {
    const text = (field: Field): string => cells[columns[field] ?? -1] ?? '';
    const listing = listingOf(text('symbol'));
    return {
      line,
      columns,
      listing,
      text,
      number: (field) => numbersIn(columns[field] ?? -1)(text(field)),
      maturity() {
        const cell = cells[timeColumn];
        const unclear = isNothing(cell) || (isAmbiguous(cell) && !orderFor(cell, timeColumn));
        if (listing?.maturity && (unclear || shared.maturity === undefined))
          return listing.maturity;
        return isNothing(cell) ? undefined : timeOf(cell);
      },
      today: () => instantsIn(columns.today ?? -1)(text('today')) || undefined,
    };
  };
  return {
    entriesOf: (row) => table.options.map((columns) => entryOf(row, columns)),
    isDeribit,
    date: (text) => dateIn(text, orderFor(text)),
    number: (text) => numbersAmong([text])(text),
  };
}
