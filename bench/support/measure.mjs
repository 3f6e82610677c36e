// Timing and printing. Machines are noisy and noise only slows, so a time is the best of its samples.
import Benchmark from 'benchmark';

/** The seconds that one call takes. The function may be async. */
export function seconds(call, { samples = 5, maxTime = 0.5 } = {}) {
  const settings = { minSamples: samples, maxTime };
  return Promise.resolve(call()).then(
    () =>
      new Promise((resolve, reject) => {
        const fn = (deferred) => Promise.resolve(call()).then(() => deferred.resolve(), reject);
        new Benchmark({ ...settings, fn, defer: true })
          .on('complete', ({ target }) => resolve(Math.min(...target.stats.sample)))
          .run();
      }),
  );
}

/** The same for a short synchronous call, where a turn of the event loop would count. */
export function secondsSync(call, { samples = 5, maxTime = 0.5 } = {}) {
  const { stats, error } = new Benchmark({ fn: () => call(), minSamples: samples, maxTime }).run();
  if (error) throw error;
  return Math.min(...stats.sample);
}

/** Three significant digits, with separators and no exponent for large numbers. */
export function figure(value, digits = 3) {
  if (value !== 0 && Math.abs(value) < 1e-4) return value.toExponential(digits - 1);
  return value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}

export const ratio = (value) => `${figure(value)}x`;

/** Prints objects with the same keys as a Markdown table. */
export function printTable(title, rows) {
  const keys = [...new Set(rows.flatMap(Object.keys))];
  const text = (cell) => (typeof cell === 'number' ? figure(cell) : String(cell ?? ''));
  const lines = [keys, ...rows.map((row) => keys.map((key) => text(row[key])))];
  const widths = keys.map((_, i) => Math.max(3, ...lines.map((line) => line[i].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  console.log(`\n${title}\n`);
  for (const line of lines) {
    console.log(`| ${line.map((cell, i) => cell.padEnd(widths[i])).join(' | ')} |`);
  }
}
