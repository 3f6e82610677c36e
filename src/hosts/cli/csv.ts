import { nextTurn } from '../../engines/turns.js';
import type { Simulation } from '../../jobs/simulation/simulate.js';

const OWN_COLUMNS = ['path', 'time'];
const PIECE_LENGTH = 2 ** 16;

/** Quoted as RFC 4180 says, and kept from being a formula to a spreadsheet. */
export function textCell(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** A row for each path and time. A number has the digits that read back as the same bits. */
export async function* csvOf({
  times,
  paths,
  values,
  firstPath,
}: Simulation): AsyncGenerator<string> {
  const names = Object.keys(values).map((name) =>
    OWN_COLUMNS.includes(name) ? `state.${name}` : name,
  );
  const tables = Object.values(values);
  const stamps = Array.from(times, String);
  let piece = firstPath === 0 ? `${[...OWN_COLUMNS, ...names].map(textCell).join()}\n` : '';
  for (let path = 0, at = 0; path < paths; path++) {
    for (const stamp of stamps) {
      piece += `${firstPath + path},${stamp}`;
      for (const table of tables) piece += `,${table[at]}`;
      piece += '\n';
      at++;
    }
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = '';
    // Writing to a file or a terminal is synchronous, and would never let Ctrl-C be heard.
    await nextTurn();
  }
  yield piece;
}
