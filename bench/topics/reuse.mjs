// What keeping compiled programs saves, and that the memory which they take is bounded.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import * as pathwise from 'pathwise';
import { printTable, ratio } from '../support/measure.mjs';
import { baseline, processorTimes } from '../support/released.mjs';

const asian = (spot, strike = 100) => ({
  model: { kind: 'black-scholes', spot, rate: 0.05, volatility: 0.2 },
  payoff: { kind: 'asian', type: 'call', strike, maturity: 1, average: 'arithmetic', fixings: 12 },
  paths: 4096,
});
const thousand = (price) => async () => {
  for (let i = 0; i < 1000; i++) await price(asian(90 + i / 50), { threads: 1 });
};

const other = await baseline();
const rows = [];
for (const name of ['priceSync', 'price']) {
  const builds = other ? [pathwise, other] : [pathwise];
  const [ours, theirs] = await processorTimes(
    builds.map((build) => thousand(build[name])),
    5,
  );
  rows.push({
    function: name,
    ms: ours.ms,
    'of the baseline': theirs && ratio(ours.ms / theirs.ms),
  });
}
printTable('A thousand monthly Asians of 4,096 paths that differ in spot, in processor time', rows);

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');
const held = [];
for (let jobs = 1; jobs <= 10_000; jobs++) {
  pathwise.priceSync({ ...asian(100, 90 + jobs / 500), paths: 256 }, { threads: 1 });
  if (jobs % 2500 !== 0) continue;
  collect();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  held.push({ jobs, MB: (heapUsed + arrayBuffers) / 1e6 });
}
printTable('The memory in use after jobs of different shapes', held);
