// Results go to standard output, and all else to standard error.

import type { Warning } from '../../base/errors.js';
import type { Table } from './tables.js';

/** Leaves room for the figures beside it on a line of 80 columns. */
const BAR_WIDTH = 24;
/** Often enough to look smooth, without flooding a slow terminal. */
const REDRAW_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

/** A message may quote a job file, whose control characters the terminal would obey. */
function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '\ufffd');
}

export function tell(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export function warn(warnings: readonly Warning[]): void {
  const lines = warnings.map(({ code, message }) => `warning (${code}): ${message}`);
  for (const line of new Set(lines)) tell(line);
}

/** Figures under a heading are aligned to the right. */
function layOut({ heading, rows }: Table): string {
  const lines = heading ? [heading, ...rows] : rows;
  const isFigure = (column: number): boolean =>
    heading !== undefined && rows.every((row) => /^(-?\d|$)/.test(row[column]));
  const columns = lines[0].map((_, i) => ({
    width: Math.max(...lines.map((line) => line[i].length)),
    pad: isFigure(i) ? ('padStart' as const) : ('padEnd' as const),
  }));
  const text = (line: readonly string[]): string =>
    columns.map(({ width, pad }, i) => line[i][pad](width)).join('  ');
  return lines.map((line) => text(line).trimEnd()).join('\n');
}

/** As JSON, a result holds its own warnings. */
export function print(
  { json }: { json?: boolean },
  result: unknown,
  tables: Table[],
  warnings: Warning[],
): void {
  const text = json ? JSON.stringify(result, null, 2) : printable(tables.map(layOut).join('\n\n'));
  process.stdout.write(`${text}\n`);
  if (!json) warn(warnings);
}

export type ShowProgress = (fraction: number, note: string) => void;

/** Gives `work` a progress bar if it would show on a terminal, and wipes it afterwards. */
export async function withProgressBar<Result>(
  work: (show?: ShowProgress) => Promise<Result>,
): Promise<Result> {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return work();
  let drawn = performance.now();
  const show: ShowProgress = (fraction, note) => {
    if (performance.now() - drawn < REDRAW_MS) return;
    drawn = performance.now();
    const bar = '█'.repeat(Math.floor(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
    const line = `${bar} ${String(Math.floor(100 * fraction)).padStart(3)}%  ${note}`;
    stderr.write(CLEAR_LINE + line.slice(0, (stderr.columns || 80) - 1));
  };
  return work(show).finally(() => stderr.write(CLEAR_LINE));
}
