// A file of jobs with independent true values, each run at its own settings on one thread.
//
// node bench/topics/cases.mjs [FILE] [--family PATTERN] [--id PATTERN] [--seeds N] [--seconds S]
//   [--precision single]
//
// With --seeds, every job runs on each seed below N, and the coverage of each seed is printed.
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import * as pathwise from 'pathwise';
import { inPrecision, judge, printOutcomes, unwarned } from '../support/judge.mjs';
import { printTable } from '../support/measure.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    family: text(''),
    id: text(''),
    seeds: text('0'),
    seconds: text('20'),
    precision: text(),
  },
});
const [file = new URL('../../test/data/random.json', import.meta.url)] = positionals;

const cases = JSON.parse(readFileSync(file, 'utf8'))
  .map((each) => ({ family: each.id, ...each }))
  .filter(({ id, family }) => family.match(options.family) && id.match(options.id))
  .map(({ right, ...each }) => ({
    ...each,
    right: each.function === 'greeks' ? right : (right.value ?? right),
  }));
const seeds = Array.from({ length: Number(options.seeds) }, (_, seed) => seed);
const onSeed = (seed) =>
  cases.map((each) => ({ ...each, id: `${each.id}, seed ${seed}`, job: { ...each.job, seed } }));

const outcomes = [];
for (const each of seeds.length > 0 ? seeds.flatMap(onSeed) : cases) {
  const signal = AbortSignal.timeout(1000 * options.seconds);
  outcomes.push(
    await judge(pathwise, inPrecision(each, options.precision), { threads: 1, signal }),
  );
}
printOutcomes(`${cases.length} cases`, outcomes);

if (seeds.length > 0) {
  const covered = (seed) => {
    const checks = unwarned(outcomes.filter(({ job }) => job.seed === seed));
    return (100 * checks.filter(({ miss }) => miss <= 1).length) / checks.length;
  };
  printTable(
    'By seed',
    seeds.map((seed) => ({ seed, 'held, %': covered(seed) })),
  );
}
