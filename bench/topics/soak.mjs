// 100,000 small jobs, many of them aborted at a random moment. It fails if memory, threads or
// handles grow once the process has warmed up.
import { existsSync, readdirSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { price, simulate } from 'pathwise';
import { printTable } from '../support/measure.mjs';

const ROUNDS = 5;
const JOBS_A_ROUND = 20_000;
const AT_ONCE = 16;
/** The allocator's own drift needs the room. Leaking one task in twenty would exceed it. */
const ALLOWED_GROWTH = { 'heap MB': 4, 'native MB': 16, threads: 0, files: 0, handles: 0 };

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

const model = { kind: 'black-scholes', spot: 100, rate: 0.05, volatility: 0.2 };
const payoff = { kind: 'european', type: 'call', strike: 100, maturity: 1 };
const counts = { finished: 0, aborted: 0 };

let state = 1;
function below(limit) {
  state = (state * 48271) % 2147483647;
  return state % limit;
}

async function abortAfter(turns, controller) {
  for (let turn = 0; turn < turns; turn++) await setImmediate();
  controller.abort();
}

async function runOne() {
  const controller = new AbortController();
  const run = { signal: controller.signal, threads: 1 + below(2) };
  const aborting = below(2) === 0 && abortAfter(below(2 * AT_ONCE), controller);
  // Some are endless, so that the abort is sure to find threads at work.
  const paths = aborting && below(4) === 0 ? 1e11 : 2 + below(5000);
  try {
    if (below(8) === 0)
      await simulate({ model, maturity: 1, steps: 4, paths: 1 + below(500) }, run);
    else await price({ model, payoff, paths, varianceReduction: 'none' }, run);
    counts.finished++;
  } catch (error) {
    if (error !== controller.signal.reason) throw error;
    counts.aborted++;
  }
  await aborting;
}

async function usage() {
  for (let i = 0; i < 4; i++) {
    await setImmediate();
    collect();
  }
  const { rss, heapTotal, heapUsed } = process.memoryUsage();
  const entries = (folder) => (existsSync(folder) ? readdirSync(folder).length : undefined);
  return {
    'heap MB': heapUsed / 1e6,
    'native MB': (rss - heapTotal) / 1e6,
    threads: entries('/proc/self/task'),
    files: entries('/proc/self/fd'),
    handles: process.report.getReport().libuv.length,
  };
}

const rows = [];
for (let round = 0; round < ROUNDS; round++) {
  const loops = Array.from({ length: AT_ONCE }, async () => {
    for (let job = 0; job < JOBS_A_ROUND / AT_ONCE; job++) await runOne();
  });
  await Promise.all(loops);
  rows.push({ ...counts, ...(await usage()) });
}
printTable('Resources after each 20,000 jobs', rows);

for (const [resource, allowed] of Object.entries(ALLOWED_GROWTH)) {
  const growth = rows.at(-1)[resource] - rows[0][resource];
  if (growth > allowed) throw new Error(`${resource} grew by ${growth}`);
}
