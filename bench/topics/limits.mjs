// Jobs at and past the limits, each in a new process: how late they make a 1 ms timer, how soon they
// abort or are refused, and how they end in a heap of 256 MB.
//
//   node bench/topics/limits.mjs [timer|abort|refusal|heap|growth] [part of a job's name]
import { spawnSync } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { greeks, PathwiseError, price, priceBook, priceSync, simulate } from 'pathwise';
import { AT_THE_LIMITS, asian, HUNGRY, heston, PAST_THE_LIMITS } from '../support/large-jobs.mjs';

const FUNCTIONS = { greeks, price, priceBook, priceSync, simulate };
const ABORT_AFTER = [0, 3, 30, 100, 200, 400, 800];
const GROWING = Object.fromEntries(
  [500, 5000, 50_000].map((n) => [
    `${n} fixings`,
    ['priceSync', { model: heston, payoff: asian(n), paths: 1024 }],
  ]),
);
const JOBS = { ...AT_THE_LIMITS, ...HUNGRY, ...PAST_THE_LIMITS, ...GROWING };

async function timed([method, job, run], more) {
  const started = performance.now();
  let end = 'runs';
  try {
    await FUNCTIONS[method](job, { threads: 1, ...run, ...more });
  } catch (error) {
    end = error instanceof PathwiseError ? error.code : error.name;
  }
  return { end, ms: performance.now() - started };
}

async function watched(entry) {
  let [last, late] = [performance.now(), 0];
  const timer = setInterval(() => {
    late = Math.max(late, performance.now() - last - 1);
    last = performance.now();
  }, 1);
  const result = await timed(entry);
  await setTimeout(2);
  clearInterval(timer);
  return { ...result, 'latest timer, ms': late };
}

async function aborted(entry) {
  const waits = [];
  for (const delay of ABORT_AFTER) {
    const { end, ms } = await timed(entry, { signal: AbortSignal.timeout(delay) });
    if (end === 'TimeoutError') waits.push(ms - delay);
  }
  return { aborts: waits.length, 'slowest, ms': Math.max(...waits) };
}

async function bothWays(entry) {
  const sync = entry[0] === 'price' ? await timed(entry.with(0, 'priceSync')) : undefined;
  return { sync: sync?.end, async: (await timed(entry)).end };
}

async function sized(entry) {
  const before = process.memoryUsage.rss();
  const result = await timed(entry);
  return { ...result, 'peak MB': (1024 * process.resourceUsage().maxRSS - before) / 2 ** 20 };
}

const MEASURES = {
  timer: ['At the limits, on one thread', AT_THE_LIMITS, watched],
  abort: ['From when an abort is due to the rejection', AT_THE_LIMITS, aborted],
  refusal: ['Past the limits', PAST_THE_LIMITS, watched],
  heap: [
    'In a heap of 256 MB',
    { ...AT_THE_LIMITS, ...HUNGRY, ...PAST_THE_LIMITS },
    bothWays,
    ['--max-old-space-size=256'],
  ],
  growth: ['An Asian under Heston', GROWING, sized],
};

const [asked, filter = '', child] = process.argv.slice(2);
if (child) {
  console.log(JSON.stringify(await MEASURES[asked][2](JOBS[filter])));
} else {
  const { printTable } = await import('../support/measure.mjs');
  for (const name of asked ? [asked] : Object.keys(MEASURES)) {
    const [title, jobs, , flags = []] = MEASURES[name];
    const rows = Object.keys(jobs)
      .filter((job) => job.includes(filter))
      .map((job) => {
        const command = [...flags, fileURLToPath(import.meta.url), name, job, 'child'];
        const { stdout, status, signal } = spawnSync(process.execPath, command);
        return { job, ...(status === 0 ? JSON.parse(stdout) : { died: signal ?? status }) };
      });
    printTable(title, rows);
  }
}
