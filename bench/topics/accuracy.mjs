// Every reference case of finite variance, priced with nothing but a tolerance, against its true
// value. An argument narrows the cases to the ids that match it, and a second gives a count of seeds.
import { readFileSync } from 'node:fs';
import { price } from 'pathwise';
import { printTable } from '../support/measure.mjs';

const [pattern = '', seeds = 1] = process.argv.slice(2);
const cases = JSON.parse(readFileSync(new URL('../../test/data/prices.json', import.meta.url)));

const runs = [];
for (const { id, group, model, payoff, value, error, infiniteVariance } of cases) {
  if (infiniteVariance || !id.match(pattern)) continue;
  const tolerance = 0.002 * value + 1e-5 * (model.spot ?? model.assets[0].spot);
  for (let seed = 0; seed < seeds; seed++) {
    const estimate = await price({ model, payoff, tolerance, seed });
    const miss = Math.max(0, Math.abs(estimate.value - value) - error) / tolerance;
    runs.push({ ...estimate, id, group, miss });
  }
}

function summary(group, members) {
  const times = members.map(({ elapsedMs }) => elapsedMs).sort((a, b) => a - b);
  return {
    group,
    runs: members.length,
    'within the tolerance, %':
      (100 * members.filter(({ miss }) => miss <= 1).length) / times.length,
    'worst, in tolerances': Math.max(...members.map(({ miss }) => miss)),
    warned: members.filter(({ warnings }) => warnings.length > 0).length,
    'median ms': times[times.length >> 1],
    'slowest ms': times.at(-1),
  };
}

const groups = [...new Set(runs.map(({ group }) => group))];
const inGroup = (name) => runs.filter(({ group }) => group === name);
printTable('A tolerance of 0.2% of the price plus 1e-5 of the spot, on all cores', [
  ...groups.map((group) => summary(group, inGroup(group))),
  summary('all', runs),
]);

const line = ({ id, seed, miss, steps, paths, elapsedMs, warnings }) => ({
  case: id,
  seed,
  'miss, in tolerances': miss,
  steps: String(steps),
  paths,
  ms: elapsedMs,
  warnings: warnings.map(({ code }) => code).join(' '),
});
const leading = (key) => runs.toSorted((a, b) => b[key] - a[key]).slice(0, 6);
printTable('The largest misses', leading('miss').map(line));
printTable('The slowest', leading('elapsedMs').map(line));
