// Dates as people write them: 2025-03-14, 3/14/25, 14.03.2025, 14-Mar-2025, Fri Mar 14 2025.
import { dayOf, daysOf, isoOf } from '../../base/dates/days.js';
import { needs, type Options, quoted } from './options.js';

type Order = NonNullable<Options['dateOrder']>;

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt'];
const LONGEST = 200;

const YEAR_FIRST = /(?<!\d)(\d{4}) ?[-/.年] ?(\d\d?|\p{L}{3,})[-/.月] ?(\d\d?)(?!\d)/u;
const YEAR_LAST = /(?<![\d:])(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)/;
const DAY_THEN_NAME =
  /(?<![\d:])(\d\d?)(?:st|nd|rd|th)?[-/. ]*(?:(?:de|of) )?(\p{L}{3,})[-/., ]*(?:de )?(\d{4}|\d\d)(?![\d:])/iu;
const NAME_THEN_DAY = /(\p{L}{3,})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/,' ]+(\d{4}|\d\d)(?![\d:])/iu;
const TIME_OF_DAY =
  /(\d\d?):(\d\d)(?::(\d\d)(?:\.\d+)?)? ?([AP]M)? ?(Z|UTC|GMT)?([+-]\d\d:?\d\d)?/i;

function plain(word: string): string {
  return word.normalize('NFD').replace(/\P{L}/gu, '').toLowerCase();
}

let monthNames: string[][] | undefined;

/** From 1, or NaN unless the word begins the name of just one month. */
export function monthOf(word: string): number {
  monthNames ??= LANGUAGES.map((language) => {
    const { format } = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, month) => plain(format(Date.UTC(2000, month))));
  });
  const start = plain(word).replace(/^(mrz|mrt)$/, 'mar');
  const fits = monthNames.flatMap((names) =>
    names.flatMap((name, i) => (name.startsWith(start) ? i + 1 : [])),
  );
  return new Set(fits).size === 1 ? fits[0] : NaN;
}

/** The ISO date, if there is such a day. Two digits stand for a year from 1980 to 2079. */
export function dateOf(year: string, month: string | number, day: string): string | undefined {
  const century = year.length > 2 ? '' : Number(year) < 80 ? '20' : '19';
  const parts = [/^\d/.test(`${month}`) ? month : monthOf(`${month}`), day];
  const iso = [century + year, ...parts.map((part) => `${part}`.padStart(2, '0'))].join('-');
  return Number.isNaN(daysOf(iso)) ? undefined : iso;
}

/** Digits alone: YYYYMMDD, a spreadsheet's count of days, or Unix time in seconds or milliseconds. */
function dateOfDigits(text: string): string | undefined {
  const count = Number(text.replace(',', '.'));
  if (/^\d{8}$/.test(text)) return dateOf(text.slice(0, 4), text.slice(4, 6), text.slice(6));
  if (count > 25_000 && count < 80_000) return isoOf(dayOf(1899, 12, 30) + count);
  const seconds = [count, count / 1000].find((each) => each > 3e8 && each < 5e9);
  return seconds === undefined ? undefined : isoOf(seconds / 86_400);
}

/**
 * Whether the day or the month comes first, if the cells show it, as a day past 12 does. Dates with
 * dots always put the day first.
 */
export function orderOf(cells: Iterable<string>): Order | undefined {
  const shown = new Set<Order>();
  for (const cell of cells) {
    const [, first, mark, second] = YEAR_LAST.exec(cell.slice(0, LONGEST)) ?? [];
    if (Number(second) > 12) shown.add('month-first');
    else if (Number(first) > 12 || mark === '.') shown.add('day-first');
  }
  return shown.size === 1 ? [...shown][0] : undefined;
}

/** Whether the text holds a date such as 02/03/2027, which has two readings. */
export function isAmbiguous(text: string): boolean {
  const [, first, , second] = YEAR_LAST.exec(text.slice(0, LONGEST)) ?? [];
  return first !== undefined && !YEAR_FIRST.test(text) && Number(first) !== Number(second);
}

/** The first date in a text, with no time of day. */
export function dateIn(whole: string, order: Order | undefined): string | undefined {
  const text = whole
    .slice(0, LONGEST)
    .normalize('NFKC')
    .replace(/[‐-―−]/g, '-');
  if (/^\d+([.,]\d+)?$/.test(text)) return dateOfDigits(text)?.slice(0, 10);
  const yearFirst = YEAR_FIRST.exec(text);
  if (yearFirst) return dateOf(yearFirst[1], yearFirst[2], yearFirst[3]);
  const yearLast = YEAR_LAST.exec(text);
  if (yearLast) {
    const [date, first, , second, year] = yearLast;
    if (!order && isAmbiguous(date)) {
      const problem = `the file does not show whether ${quoted(date)} has its day or its month first`;
      throw needs('dateOrder', `${problem}. Give "day-first" or "month-first"`);
    }
    return order === 'day-first' ? dateOf(year, second, first) : dateOf(year, first, second);
  }
  const [dayFirst, nameFirst] = [DAY_THEN_NAME.exec(text), NAME_THEN_DAY.exec(text)];
  return (
    (dayFirst && dateOf(dayFirst[3], dayFirst[2], dayFirst[1])) ??
    (nameFirst && dateOf(nameFirst[3], nameFirst[1], nameFirst[2])) ??
    undefined
  );
}

/** A date, with its time of day where the zone is known: by the text, or by `inUtc`. */
export function instantIn(
  text: string,
  order: Order | undefined,
  inUtc: boolean,
): string | undefined {
  if (/^\d+([.,]\d+)?$/.test(text)) return dateOfDigits(text);
  const date = dateIn(text, order);
  const [, hour, minute, second = '00', half, utc, offset] =
    TIME_OF_DAY.exec(text.slice(0, LONGEST)) ?? [];
  if (!date || hour === undefined || !(utc || offset || inUtc)) return date;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  // A program that knows only timestamps writes a plain date as midnight.
  if (hours + Number(minute) + Number(second) === 0) return date;
  const zone = offset?.replace(/:?(\d\d)$/, ':$1') ?? 'Z';
  const days = daysOf(`${date}T${`${hours}`.padStart(2, '0')}:${minute}:${second}${zone}`);
  return Number.isNaN(days) ? undefined : isoOf(days);
}
