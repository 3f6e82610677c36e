// `simulate` on one thread: its memory against its output, and its time against NumPy.
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { simulate, simulateChunks } from 'pathwise';
import { figure, printTable, ratio, seconds } from '../support/measure.mjs';
import { python } from '../support/peers.mjs';

const model = { kind: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
const job = { model, maturity: 1, steps: 252, paths: 100_000 };
const run = { threads: 1 };

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

// First, while the peak is still that of an idle process.
await simulate({ ...job, paths: 1 }, run);
const before = process.memoryUsage.rss();
const output = (await simulate(job, run)).values.S.byteLength;
const growth = process.resourceUsage().maxRSS * 1024 - before;
printTable('Memory of 100,000 paths of 252 steps', [
  {
    'output MB': output / 1e6,
    'peak growth MB': growth / 1e6,
    overhead: `${figure(100 * (growth / output - 1), 2)}%`,
  },
]);

async function inChunks() {
  let paths = 0;
  for await (const chunk of simulateChunks(job, run)) paths += chunk.paths;
  return paths;
}

/** As NumPy does, it frees the last result within the time of the next. */
async function timed(call) {
  return seconds(async () => {
    collect();
    await setImmediate();
    await call();
  });
}

const [numpy] = python('topics/simulate.py', job.paths, job.steps);
const times = {
  simulate: await timed(() => simulate(job, run)),
  simulateChunks: await timed(inChunks),
  ...(numpy && { NumPy: numpy.seconds }),
};
printTable(
  'Time of the same, on one thread',
  Object.entries(times).map(([method, time]) => ({
    method,
    ms: time * 1e3,
    'ns/point': (time * 1e9) / (job.paths * job.steps),
    'against NumPy': numpy && ratio(numpy.seconds / time),
  })),
);
