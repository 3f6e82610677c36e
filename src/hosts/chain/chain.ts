// An option chain, from a file as people save it to quotes for a model.
import { invalid } from '../../base/errors.js';
import { parse } from '../../base/parse.js';
import { type Entry, readerOf, strikeOf, typeOf } from './entries.js';
import { isNothing } from './numbers.js';
import { type ChainOptions, needs, optionsSchema, quoted } from './options.js';
import { type ChainQuote, quoteOf, type Setting } from './quotes.js';
import { isAmerican } from './symbols.js';
import { type Table, tableOf } from './table.js';
import { type Row, textOf } from './text.js';
import { titlesOf } from './titles.js';
import { positives, upperMedian, valuerOf } from './values.js';

export interface Chain {
  today?: string;
  spot?: number;
  quotes: ChainQuote[];
  /** Every option below the header that gave no quote. Lines count from 1. */
  skipped: { line: number; reason: string }[];
}

function rowFault({ cells }: Row, { header, rows }: Table): string | undefined {
  const width = header.cells.length;
  if (cells.every((cell, i) => cell === (header.cells[i] ?? ''))) return 'repeats the header';
  if (!cells.slice(width).every((cell) => isNothing(cell)))
    return `has ${cells.length} cells, and the header ${width}`;
  const [before, last] = rows.slice(-2);
  const cut = cells === last?.cells && cells.length < Math.min(before.cells.length, width - 1);
  return cut ? 'is cut short' : undefined;
}

/** Whether the supposed calls get dearer as the strike rises, which shows that they are the puts. */
function risesWithStrike(entries: readonly Entry[]): boolean {
  const points = entries.flatMap((entry) => {
    const price = entry.number('ask') || entry.number('price') || entry.number('last');
    return price && entry.columns.side === 'call' ? [[strikeOf(entry) ?? NaN, price]] : [];
  });
  const slopes = points
    .slice(1)
    .map(([strike, price], i) => (strike - points[i][0]) * (price - points[i][1]));
  return slopes.reduce((lead, slope) => lead + (Math.sign(slope) || 0), 0) > 0;
}

function checkOneUnderlying(entries: readonly Entry[]): void {
  // Weekly and adjusted options add to the root, as SPXW does to SPX.
  const names = entries.map(
    ({ listing, text }) => listing?.root ?? text('underlying').toUpperCase(),
  );
  const [first, ...others] = [...new Set(names.filter((name) => /^\^?[A-Z]/.test(name)))].sort();
  const other = others.find((name) => !name.startsWith(first.slice(0, 3)));
  if (other)
    throw invalid(
      'file',
      `has options on both ${quoted(first)} and ${quoted(other)}: keep one underlying`,
    );
}

/**
 * The spot on the rows of the first maturity, since some venues give each maturity's forward
 * instead.
 */
function spotOf(found: readonly { entry: Entry; quote: ChainQuote }[]): number | undefined {
  const [first] = found
    .map(({ quote }) => quote.maturity)
    .sort((a, b) => Number(a > b) - Number(a < b));
  const entries = found.filter(({ quote }) => quote.maturity === first).map(({ entry }) => entry);
  return upperMedian(positives(entries, 'spot'));
}

function noQuotes(entries: readonly Entry[], setting: Setting, skipped: Chain['skipped']): Error {
  const struck = entries.filter((entry) => Number(strikeOf(entry)) > 0);
  if (struck.length > 0 && struck.every((entry) => setting.maturity(entry) === undefined))
    return needs('maturity', 'the file does not say when its options expire');
  if (
    struck.length > 0 &&
    struck.every((entry) => !typeOf(entry) && entry.columns.volatility === undefined)
  )
    return needs(
      'columns',
      'no column tells calls from puts. Name it, as in { type: \'Side\' }, or head the prices "call" or "put"',
    );
  const why = skipped[0] ? `. Line ${skipped[0].line}: ${skipped[0].reason}` : '';
  return invalid('file', `has no usable quote below its header${why}`);
}

/** Reads the files of CBOE, Yahoo, Deribit and NSE, and any table whose headers it knows or is told. */
export function readChain(file: Uint8Array | string, options: ChainOptions = {}): Chain {
  const given = parse(optionsSchema, options, 'options');
  const table = tableOf(textOf(file), given.columns);
  const titles = titlesOf(table.titles);
  const reader = readerOf(table, given);
  const skipped: Chain['skipped'] = [];
  const entries = table.rows.flatMap((row) => {
    const reason = rowFault(row, table);
    if (reason) skipped.push({ line: row.line, reason });
    return reason ? [] : reader.entriesOf(row);
  });
  checkOneUnderlying(entries);

  const quotedAt = [...new Set(entries.flatMap((entry) => entry.today() ?? []))].sort();
  const days = new Set(quotedAt.map((instant) => instant.slice(0, 10)));
  if (days.size > 1 && !given.today)
    throw needs('today', `the file holds quotes of ${days.size} days, from ${quotedAt[0]} on`);
  const today = given.today ?? quotedAt.at(-1) ?? reader.date(titles.today ?? '');
  const inTitle = reader.date(titles.maturity ?? '');
  const setting: Setting = {
    today,
    exercise: given.exercise,
    maturity: (entry) => entry.maturity() ?? given.maturity ?? inTitle,
    onlyDay: days.size > 1 ? today?.slice(0, 10) : undefined,
    american: entries.some(({ listing }) => listing && isAmerican(listing, titles.name)),
    mirrored: table.unlabelled && risesWithStrike(entries),
    value: valuerOf(entries, table, reader, given),
  };

  const found = entries.flatMap((entry) => {
    const quote = quoteOf(entry, setting);
    if (typeof quote !== 'string') return [{ entry, quote }];
    const side = entry.columns.side ? `${typeOf(entry, setting.mirrored)}: ` : '';
    skipped.push({ line: entry.line, reason: side + quote });
    return [];
  });
  skipped.sort((a, b) => a.line - b.line);
  if (found.length === 0) throw noQuotes(entries, setting, skipped);
  const spot = given.spot ?? spotOf(found) ?? reader.number(titles.spot ?? '');
  const quotes = found.map(({ quote }) => quote);
  return { ...(today && { today }), ...(Number(spot) > 0 && { spot }), quotes, skipped };
}
