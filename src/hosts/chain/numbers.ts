// Numbers as people write them: 1,234.5 or 1.234,5 or 1 234,5, with a currency or a percent sign.
import { needs, type Options, quoted } from './options.js';
import type { Table } from './table.js';

type Mark = NonNullable<Options['decimal']>;

/** Undefined where a cell holds nothing, and NaN where it holds no number. */
export type NumberReader = (cell: string | undefined) => number | undefined;

const NOTHING = /^([-‐-―−\x96\x97.]*|#?n\/?a|n\.a\.|nan|null|none|nil)$/i;
const DRESS = /^(USD|EUR|GBP|INR|Rs\.?)|(USD|EUR|GBP|INR)$|[\p{Sc}\x80%]/giu;
const LONGEST = 40;

/** Groups of three, or of two and then three as in India. */
function grammar(decimal: string, thousands: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${thousands}\\s'’]\\d{2,3})*[${thousands}\\s'’]\\d{3}`;
  return new RegExp(
    `^[+-]?((\\d+|${grouped})([${decimal}]\\d*)?|[${decimal}]\\d+)(e[+-]?\\d+)?$`,
    'i',
  );
}

const GRAMMARS = { '.': grammar('.', ','), ',': grammar(',', '.') };
const THOUSANDS = { '.': /[,\s'’]/g, ',': /[.\s'’]/g };

export function isNothing(cell = ''): boolean {
  return NOTHING.test(cell);
}

function numberOf(cell: string, mark: Mark): number {
  if (cell.length > LONGEST) return NaN;
  const bare = cell.replace(DRESS, '').trim().replace('−', '-');
  if (!GRAMMARS[mark].test(bare)) return NaN;
  const value = Number(bare.replace(THOUSANDS[mark], '').replace(',', '.'));
  return Number.isFinite(value) ? value : NaN;
}

/** The decimal mark, by a vote of the cells that only one mark can read, such as 0.5 or 1,25. */
function markOf(cells: Iterable<string>): Mark | undefined {
  let lead = 0;
  for (const cell of cells) {
    if (!/[.,]/.test(cell)) continue;
    lead += Number(Number.isNaN(numberOf(cell, ','))) - Number(Number.isNaN(numberOf(cell, '.')));
  }
  return lead === 0 ? undefined : lead > 0 ? '.' : ',';
}

/** Gives the reader of any cells that belong together, such as a column. */
export function numberReaders(
  { rows, separator }: Table,
  { decimal }: Options,
): (cells: readonly string[]) => NumberReader {
  let ofFile: [Mark | undefined] | undefined;
  const fallback = (): Mark | undefined => {
    ofFile ??= [markOf(rows.flatMap(({ cells }) => cells))];
    return ofFile[0] ?? (separator === ',' ? '.' : undefined);
  };
  return (cells) => {
    const ownMark = decimal ?? markOf(cells);
    return (cell = '') => {
      if (isNothing(cell)) return undefined;
      const mark = ownMark ?? (/[.,]/.test(cell) ? fallback() : '.');
      if (mark) return numberOf(cell, mark);
      const [point, comma] = [numberOf(cell, '.'), numberOf(cell, ',')];
      if (Object.is(point, comma)) return point;
      throw needs('decimal', `${quoted(cell)} may be ${point} or ${comma}. Give "." or ","`);
    };
  };
}
