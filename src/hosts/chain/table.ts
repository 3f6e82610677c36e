// Finds the header of a chain, and with it the separator and what each column holds.
import { invalid, PathwiseError } from '../../base/errors.js';
import { type Field, needs, type Options, quoted } from './options.js';
import { type Row, rowsOf } from './text.js';

export type Side = 'call' | 'put';

/** Where the fields of one option stand in a row. */
export type Columns = Partial<Record<Field, number>> & { side?: Side };

export interface Table {
  titles: Row[];
  header: Row;
  rows: Row[];
  separator: string;
  /** One, or two where a call and a put share a row. */
  options: Columns[];
  /** Whether two options share a row, and the header does not say which is the call. */
  unlabelled: boolean;
}

const SEPARATORS = [',', ';', '\t', '|', ' '];
const MAX_TITLE_LINES = 50;
const MAX_HEADER_LENGTH = 10_000;

/** Headers in lower case, with only their letters. An earlier one is preferred to a later. */
const HEADERS: Record<Field, string> = {
  maturity:
    'expirationdate expirydate expiration expiry maturity maturitydate expirationtimestamp expiredate expirydt expdate exdate expires exp',
  years: 't years timetomaturity timetoexpiry timetoexpiration ttm tte tau tenor term',
  days: 'days dte daystoexpiration daystoexpiry daystomaturity',
  strike: 'strike strikeprice strikes strikepr exerciseprice k',
  type: 'optiontype callput putcall cpflag cp pc optiontyp right type kind flag',
  symbol:
    'contractsymbol contractname instrumentname optionsymbol instrument contract symbol option',
  bid: 'bid bidprice bestbid bestbidprice bidpx',
  ask: 'ask askprice bestask bestaskprice askpx offer bestoffer',
  price:
    'mid midprice midpoint mark markprice optionprice price premium settle settlement settlementprice settlepr',
  last: 'last lastprice lastsale ltp close',
  volatility: 'impliedvolatility impliedvol implvolatility implvol markiv iv volatility sigma vol',
  weight: 'weight',
  exercise: 'exercise exercisestyle style',
  spot: 'spot spotprice indexprice estimateddeliveryprice underlyingprice underlyinglast underlyingvalue stockprice s',
  today: 'today quotedate valuationdate asof asofdate datadate snapshotdate tradedate date',
  underlying: 'underlying underlyingsymbol ticker',
};

/** The fields that a call and a put on one row each have for themselves. */
const OWN: readonly Field[] = ['symbol', 'bid', 'ask', 'price', 'last', 'volatility', 'weight'];
const SIDES: Record<Side, RegExp> = { call: /^(calls?|c|ce)$/, put: /^(puts?|p|pe)$/ };

function wordsOf(header: string): string[] {
  const spaced = header.replace(/([a-z])([A-Z])/g, '$1 $2');
  return spaced.toLowerCase().match(/\p{L}+/gu) ?? [];
}

export function keyOf(header: string): string {
  return wordsOf(header).join('');
}

export function sideOf(word: string): Side | undefined {
  return (['call', 'put'] as const).find((side) =>
    SIDES[side].test(word.toLowerCase().replace(/\.$/, '')),
  );
}

interface Heading {
  column: number;
  field: Field;
  side?: Side;
  rank: number;
}

const MEANINGS = new Map(
  Object.entries(HEADERS).flatMap(([field, keys]) =>
    keys.split(' ').map((key, rank) => [key, { field: field as Field, rank }] as const),
  ),
);

/** `sample` is a cell below it: a column headed "Calls" holds either their names or their prices. */
function headingOf(header: string, sample: string): Omit<Heading, 'column'> | undefined {
  const words = wordsOf(header);
  const whole = MEANINGS.get(words.join(''));
  if (whole) return whole;
  const sides = words.flatMap((word) => sideOf(word) ?? []);
  // What is in brackets is a unit, a time zone or the side.
  const key = wordsOf(header.replace(/\([^()]*\)/g, '')).filter((word) => !sideOf(word));
  if (key.length === 0 && sides.length === 1)
    return { field: /[a-z]{2}/i.test(sample) ? 'symbol' : 'price', side: sides[0], rank: 0 };
  const meaning = MEANINGS.get(key.join(''));
  if (meaning?.field === 'maturity' && words.includes('days')) return { field: 'days', rank: 0 };
  return meaning && { ...meaning, side: sides[0] };
}

/**
 * The columns that are recognised, best first. One that the caller names replaces all others for
 * its field.
 */
function headingsOf(header: Row, below: readonly Row[], named: Options['columns']): Heading[] {
  const fields = Object.keys(named) as Field[];
  const headings = header.cells.flatMap((text, column): Heading[] => {
    const field = fields.find((each) => named[each]?.trim().toLowerCase() === text.toLowerCase());
    const sample = below.find(({ cells }) => /\d/.test(cells[column] ?? ''))?.cells[column];
    const found = headingOf(text, sample ?? '');
    if (field) return [{ column, field, rank: 0 }];
    return found && named[found.field] === undefined ? [{ column, ...found }] : [];
  });
  return headings.sort((a, b) => a.rank - b.rank);
}

function isComplete(headings: readonly Heading[]): boolean {
  const has = (...fields: Field[]): boolean => headings.some(({ field }) => fields.includes(field));
  // Above the header, "Calls" and "Puts" may only say which half of the table is whose.
  const isBanner = headings.length === 2 && headings.every(({ side }) => side);
  return !isBanner && has('strike', 'symbol') && has('bid', 'ask', 'price', 'last', 'volatility');
}

function layoutOf(headings: readonly Heading[]): Pick<Table, 'options' | 'unlabelled'> {
  const columnsOf = (among: readonly Heading[]): Columns =>
    Object.fromEntries(among.toReversed().map(({ field, column }) => [field, column]));
  // Of two columns with one header, the first is the call's until the prices show otherwise.
  const twins = (heading: Heading): Heading[] =>
    headings.filter(
      ({ field, rank, side }) =>
        field === heading.field && rank === heading.rank && side === heading.side,
    );
  const perRow = headings.some(({ field }) => field === 'type');
  const sided = headings.map((heading): Heading => {
    const [first, second] = twins(heading);
    if (perRow || heading.side || !second || !OWN.includes(heading.field)) return heading;
    return { ...heading, side: heading === first ? 'call' : 'put' };
  });
  const sides = [...new Set(sided.flatMap(({ side }) => side ?? []))].sort();
  if (sides.length === 0) return { options: [columnsOf(headings)], unlabelled: false };
  const shared = sided.filter(
    ({ side, field }) => !side && (sides.length < 2 || !OWN.includes(field)),
  );
  return {
    options: sides.map((side) => ({
      ...columnsOf([...sided.filter((heading) => heading.side === side), ...shared]),
      side,
    })),
    unlabelled: sided.some((heading, i) => heading !== headings[i]),
  };
}

/** Line by line, so that a stray quotation mark in a title cannot hide the header. */
function openingRows(lines: readonly string[], separator: string): Row[] {
  return lines.flatMap((text, i) => {
    try {
      return text.length > MAX_HEADER_LENGTH ? [] : rowsOf(text, separator, i);
    } catch (error) {
      if (error instanceof PathwiseError) return [];
      throw error;
    }
  });
}

function checkNamed(named: Options['columns'], header: Row, headings: readonly Heading[]): void {
  for (const [field, name] of Object.entries(named)) {
    if (!name || headings.some((heading) => heading.field === field)) continue;
    const problem = `must be one of the headers on line ${header.line}, received ${quoted(name)}`;
    throw invalid(`options.columns.${field}`, problem);
  }
}

export function tableOf(text: string, named: Options['columns']): Table {
  const lines = text.split('\n', MAX_TITLE_LINES + 10);
  let widest: string[] = [];
  for (const separator of SEPARATORS) {
    if (widest.length > 0 && !lines.some((line) => line.includes(separator))) continue;
    const opening = openingRows(lines, separator);
    for (const [i, header] of opening.entries()) {
      if (separator !== ' ' && header.cells.length > widest.length) widest = header.cells;
      const headings = headingsOf(header, opening.slice(i + 1), named);
      // A title may well be a sentence about strikes and prices.
      const isSentence = separator === ' ' && header.cells.length !== opening[i + 1]?.cells.length;
      if (!isComplete(headings) || isSentence) continue;
      checkNamed(named, header, headings);
      const body = text.slice(lines.slice(0, header.line).join('\n').length + 1);
      const rows = rowsOf(body, separator, header.line);
      return { titles: opening.slice(0, i), header, rows, separator, ...layoutOf(headings) };
    }
  }
  if (widest.length === 0) throw invalid('file', 'is empty');
  const seen = widest.slice(0, 12).map(quoted).join(', ');
  throw needs(
    'columns',
    `no row of the file has headers for both a strike and a price or volatility. Its widest has ${seen}. Name them, as in { strike: 'K', price: 'Premium' }`,
  );
}
