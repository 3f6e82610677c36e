// From a file's bytes to rows of cells.
import { isUtf8 } from 'node:buffer';
import type * as csv from 'csv-parse/sync';
import { invalid, overLimit } from '../../base/errors.js';
import { dependency } from '../../base/packages.js';
import { utf16Of } from '../encoding.js';

/** The file is read whole and at once, so its size is bounded. */
const MAX_BYTES = 32_000_000;
const MAX_LINES = 200_000;

export interface Row {
  line: number;
  cells: string[];
}

/** Any code page is read as Windows-1252, since they agree on the digits and letters that matter. */
function encodingOf(bytes: Uint8Array): string {
  return utf16Of(bytes, 64) ?? (isUtf8(bytes) ? 'utf-8' : 'windows-1252');
}

/** With every kind of line end made `\n`. */
export function textOf(file: Uint8Array | string): string {
  if (typeof file !== 'string' && !(file instanceof Uint8Array))
    throw invalid('file', 'must be the bytes or the text of a chain');
  if (file.length > MAX_BYTES)
    throw overLimit('file', `must be within the limit of ${MAX_BYTES / 1e6} MB`);
  const decoded = typeof file === 'string' ? file : new TextDecoder(encodingOf(file)).decode(file);
  if (decoded.slice(0, 64).split('\0').length > 8 || decoded.startsWith('PK\x03\x04'))
    throw invalid('file', 'is a workbook, an archive or UTF-32: save it as CSV in UTF-8');
  const lines = decoded.split(/\r{0,2}\n|\r/, MAX_LINES + 2);
  if (lines.length > MAX_LINES + 1)
    throw overLimit('file', `must be within the limit of ${MAX_LINES} lines`);
  return lines.join('\n').replaceAll('\ufeff', '');
}

/** Spreadsheets keep a cell as text by writing ="…" or a leading apostrophe. */
function cleaned(cell: string): string {
  return cell
    .normalize('NFKC')
    .trim()
    .replace(/^="(.*)"$|^'/, '$1');
}

/** The rows that hold anything. `linesBefore` is how many lines of the file came before the text. */
export function rowsOf(text: string, separator: string, linesBefore = 0): Row[] {
  const { parse, CsvError } = dependency<typeof csv>('csv-parse/sync');
  const rows: Row[] = [];
  let ended = linesBefore;
  try {
    parse(separator === ' ' ? text.replace(/ +/g, ' ').replace(/^ /gm, '') : text, {
      delimiter: separator,
      record_delimiter: '\n',
      ltrim: true,
      relax_quotes: true,
      relax_column_count: true,
      on_record(record, { lines }) {
        const cells = record.map(cleaned);
        if (cells.some(Boolean)) rows.push({ line: ended + 1, cells });
        ended = linesBefore + lines;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw invalid('file', `has a quotation mark on line ${ended + 1} that is not closed properly`);
  }
  return rows;
}
