// What the rows above the header say. Only what is labelled counts: any title may hold a date.
import type { Row } from './text.js';

/** Each is text that is still to be read. */
export interface Titles {
  name: string;
  today?: string;
  maturity?: string;
  spot?: string;
}

const TODAY =
  /(?:^|\t)(?:(?:quote|valuation|trade) )?(?:date|today)[:\t]\s*(.+)|\bas o[fn]\b:?\s*(.+)/i;
const MATURITY = /\b(?:expiry|expiration|maturity)(?: date)?[:\t]\s*(.+)/i;
const SPOT = /(?:^|\t)(?:last|spot|spot price|underlying (?:price|value))[:\t]\s*([^\t]+)/i;
/** Jan 24 2011 @ 14:03 ET. CBOE's older files have it below the name and the last price. */
const OLD_CBOE_TIME = /^(.+) @ \d/;

export function titlesOf(rows: readonly Row[]): Titles {
  const lines = rows.map(({ cells }) => cells.filter(Boolean).join('\t'));
  const first = (pattern: RegExp): string | undefined => {
    const groups = lines.map((line) => pattern.exec(line)).find(Boolean);
    return groups?.slice(1).find(Boolean)?.replaceAll('\t', ' ');
  };
  const timed = lines.findIndex((line) => OLD_CBOE_TIME.test(line));
  const named = timed > 0 ? timed - 1 : lines.findIndex((line) => SPOT.test(line));
  const [name = '', last] = lines[named]?.split('\t') ?? [];
  return {
    name,
    today: first(TODAY) ?? first(OLD_CBOE_TIME),
    maturity: first(MATURITY),
    spot: first(SPOT) ?? last,
  };
}
