import { nextTurn } from '../../engines/turns.js';
import type { Simulation } from '../../jobs/simulation/simulate.js';

/** A state with one of these names is written as `state.NAME`. */
const OWN_COLUMNS = ['path', 'time'];
/** Characters for each write: the size of a pipe's buffer on Linux. */
const CHUNK_LENGTH = 2 ** 16;

/** Quoted as RFC 4180 says, and marked so that a spreadsheet does not run it as a formula. */
export function textCell(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** A row for each path and time. A number has the digits that read back as the same bits. */
export async function* csvOf(simulation: Simulation): AsyncGenerator<string> {
  const { times, paths, values, firstPath } = simulation;
  const names = Object.keys(values).map((name) =>
    OWN_COLUMNS.includes(name) ? `state.${name}` : name,
  );
  const tables = Object.values(values);
  const stamps = Array.from(times, String);
  let chunk = firstPath === 0 ? `${[...OWN_COLUMNS, ...names].map(textCell).join()}\n` : '';
  for (let path = 0, at = 0; path < paths; path++) {
    for (const stamp of stamps) {
      chunk += `${firstPath + path},${stamp}`;
      for (const table of tables) chunk += `,${table[at]}`;
      chunk += '\n';
      at++;
    }
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = '';
    // Writing to a file or a terminal is synchronous, so Ctrl-C needs a turn of the event loop.
    await nextTurn();
  }
  yield chunk;
}
