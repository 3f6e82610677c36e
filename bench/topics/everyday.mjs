// The jobs that a desk runs all day, each with a tolerance and nothing else. A time is the geometric
// mean over seeds, after one run that warms the code up.
import { readFileSync } from 'node:fs';
import * as pathwise from 'pathwise';
import { figure, printTable, ratio, seconds } from '../support/measure.mjs';
import { python } from '../support/peers.mjs';
import { baseline, processorTimes } from '../support/released.mjs';

const SEEDS = 8;
/** Two threads are timed on a job that takes this long, or on a tighter tolerance that does. */
const LONG_SECONDS = 0.1;
const jobs = JSON.parse(readFileSync(new URL('../yardstick/everyday.json', import.meta.url)));
const other = await baseline();
const one = { threads: 1 };

const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** The job after a tick of the market, so that nothing that was kept for its very numbers serves. */
function ticked({ model, ...rest }, seed) {
  const moved = (asset) => ({ ...asset, spot: asset.spot * (1 + 1e-4 * (seed + 1)) });
  const assets = model.assets?.map(moved);
  return { ...rest, seed, model: assets ? { ...model, assets } : moved(model) };
}

/** Milliseconds of processor time: ours, ours after a tick, and the baseline's. */
async function timesOf(job) {
  const runs = [];
  for (let seed = 0; seed <= SEEDS; seed++) {
    const calls = [
      () => pathwise.price({ ...job, seed }, one),
      () => pathwise.price(ticked(job, seed), one),
      ...(other ? [() => other.price({ ...job, seed }, one)] : []),
    ];
    runs.push(await processorTimes(calls, 1));
  }
  return runs[0].map((_, i) => geometricMean(runs.slice(1).map((run) => run[i].ms)));
}

async function gainOfTwoThreads(given) {
  const time = (job, threads) =>
    seconds(() => pathwise.price(job, { threads }), { samples: 4, maxTime: 0.3 });
  let job = given;
  while ((await time(job, 1)) < LONG_SECONDS) job = { ...job, tolerance: job.tolerance / 2 };
  const gain = ratio((await time(job, 1)) / (await time(job, 2)));
  return job === given ? gain : `${gain} at ±${figure(job.tolerance, 2)}`;
}

const [rows, gains, tickedGains] = [[], [], []];
for (const [name, job] of Object.entries(jobs)) {
  const [ours, afterTick, theirs] = await timesOf(job);
  gains.push(theirs / ours);
  tickedGains.push(theirs / afterTick);
  const truth = await pathwise.price({ ...job, tolerance: job.tolerance / 4 });
  const [peer] = python('topics/everyday.py', name, JSON.stringify(job), truth.value);
  rows.push({
    job: name,
    ms: ours,
    'after a tick': afterTick,
    ...(other && { baseline: `${figure(theirs)} (${ratio(theirs / ours)})` }),
    'two threads': await gainOfTwoThreads(job),
    QuantLib: peer?.method && `${figure(1e3 * peer.seconds)}, by ${peer.method}`,
  });
}
printTable('Milliseconds to the tolerance, on one thread', rows);
if (other) {
  const [all, afterTick] = [gains, tickedGains].map((each) => ratio(geometricMean(each)));
  console.log(
    `\nThe geometric mean against the baseline is ${all}, and ${afterTick} after a tick.`,
  );
}
