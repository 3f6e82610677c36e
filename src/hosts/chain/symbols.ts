// What an exchange's name for an option says about it.
import { dayOf, isoOf, onOrAfter } from '../../base/dates/days.js';
import { dateOf, monthOf } from './dates.js';
import { type Side, sideOf } from './table.js';

export interface Listing {
  venue: 'US' | 'Deribit';
  root?: string;
  maturity?: string;
  strike: number;
  type?: Side;
}

/** AAPL250314C00100000, with the strike in thousandths. */
const OCC = /^(?:O:)?([A-Z][A-Z\d.]{0,5}?) *(\d\d)(\d\d)(\d\d)([CP])(\d{8})(?:-[A-Z\d])?$/;
/** BTC-27DEC24-60000-C, where a "D" in the strike is its decimal point. */
const DERIBIT = /^([A-Z_]+)-(\d\d?)([A-Z]{3})(\d\d)-(\d+(?:[D.]\d+)?)-([CP])$/;
/** 11 Jan 1075.00 (SPXW1128A1075-E): the year, month and strike, and a code with the day. */
const OLD_CBOE = /^(\d\d(?:\d\d)?) ([A-Z]{3}) (?:(\d\d) )?(\d+(?:\.\d+)?) \((.*)\)$/;
const OLD_CBOE_CODE = /^([A-Z]+\d??)\d\d(\d\d)[A-X]\d/;

/** Options in the United States are American, but for those on these indices. */
const EUROPEAN_ROOTS = /^(SPX|XSP|NDX|NQX|XND|RUT|MRUT|RUI|VIX|DJX|XEO|MXEA|MXEF)(W|P|PM|Q)?$/;

const FRIDAY = 5;

function thirdFriday(year: string, month: string): string | undefined {
  const [fullYear, number] = dateOf(year, month, '1')?.split('-').map(Number) ?? [];
  if (fullYear === undefined) return undefined;
  return isoOf(onOrAfter(FRIDAY, dayOf(fullYear, number, 15)));
}

export function listingOf(symbol = ''): Listing | undefined {
  const text = symbol.slice(0, 80).toUpperCase();
  const occ = OCC.exec(text);
  if (occ) {
    const [, root, year, month, day, type, strike] = occ;
    const maturity = dateOf(year, month, day);
    return { venue: 'US', root, maturity, strike: Number(strike) / 1000, type: sideOf(type) };
  }
  const deribit = DERIBIT.exec(text);
  if (deribit) {
    const [, root, day, month, year, strike, type] = deribit;
    const date = dateOf(year, month, day);
    const terms = { strike: Number(strike.replace('D', '.')), type: sideOf(type) };
    return { venue: 'Deribit', root, maturity: date && `${date}T08:00:00Z`, ...terms };
  }
  const [, year, month, spelt, strike, code] = OLD_CBOE.exec(text) ?? [];
  if (code === undefined || Number.isNaN(monthOf(month))) return undefined;
  // Before 2010 the code had no day, and the only expiry of a month was its third Friday.
  const [, root, day = spelt] = OLD_CBOE_CODE.exec(code) ?? [];
  const maturity = day ? dateOf(year, month, day) : thirdFriday(year, month);
  return { venue: 'US', root, maturity, strike: Number(strike) };
}

/** `name` is what the title of the file calls the underlying. */
export function isAmerican({ venue, root }: Listing, name: string): boolean {
  if (venue !== 'US') return false;
  if (root === 'OEX' || /^\^?OEX\b/i.test(name)) return true;
  return !EUROPEAN_ROOTS.test(root ?? '') && !/\bindex\b|^\^/i.test(name);
}
