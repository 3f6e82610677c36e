// How often the 95% interval holds the true price.
import { priceSync } from 'pathwise';
import { printTable } from '../support/measure.mjs';
import { coverageCases } from '../support/methods.mjs';
import { readData } from '../support/peers.mjs';

const SEEDS = 1000;
const PATHS = Number(process.env.PATHS ?? 2 ** 14);

const rows = new Map();
for (const { name, method, job, value } of coverageCases(readData('prices'))) {
  let covered = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const [low, high] = priceSync({ ...job, paths: PATHS, seed }, { threads: 1 }).interval;
    if (low <= value && value <= high) covered++;
  }
  rows.set(method, {
    method,
    ...rows.get(method),
    [name]: `${((100 * covered) / SEEDS).toFixed(1)}%`,
  });
}
printTable(`Coverage of the 95% interval over ${SEEDS} seeds, at ${PATHS} paths`, [
  ...rows.values(),
]);
