// Fresh random jobs of every family in bench/families, against closed forms and identities.
//
// node bench/topics/fresh.mjs [--family PATTERN] [--count N] [--first N] [--seconds S] [--show]
//   [--precision single]
//
// Another --first gives other jobs. --show prints the cases as a file for cases.mjs, and runs none.
import { parseArgs } from 'node:util';
import * as pathwise from 'pathwise';
import { families, freshCase } from '../support/fresh.mjs';
import { inPrecision, judge, printOutcomes } from '../support/judge.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: options } = parseArgs({
  options: {
    family: text(''),
    count: text('100'),
    first: text('0'),
    seconds: text('10'),
    precision: text(),
    show: { type: 'boolean' },
  },
});

const indices = Array.from({ length: options.count }, (_, i) => Number(options.first) + i);
const cases = Object.keys(families)
  .filter((family) => family.match(options.family))
  .flatMap((family) => indices.map((index) => freshCase(pathwise, family, index)));

if (options.show) {
  console.log(JSON.stringify(cases));
} else {
  const outcomes = [];
  for (const each of cases) {
    const signal = AbortSignal.timeout(1000 * options.seconds);
    outcomes.push(
      await judge(pathwise, inPrecision(each, options.precision), { threads: 1, signal }),
    );
  }
  printOutcomes(`Fresh jobs ${indices[0]} to ${indices.at(-1)} of each family`, outcomes);
}
