// Jobs at and past the limits, each in a new process: how late they make a 1 ms timer, how soon they
// abort or are refused, and how they end in a heap of 256 MB.
//
//   node bench/topics/limits.mjs [timer|abort|refusal|heap|growth] [part of a job's name]
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { greeks, PathwiseError, price, priceBook, priceSync, simulate } from 'pathwise';

const FUNCTIONS = { greeks, price, priceBook, priceSync, simulate };
const ABORT_AFTER = [0, 3, 30, 100, 200, 400, 800];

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
  timer: ['At the limits, on one thread', ['AT_THE_LIMITS'], watched],
  abort: ['From when an abort is due to the rejection', ['AT_THE_LIMITS'], aborted],
  refusal: ['Past the limits', ['PAST_THE_LIMITS'], watched],
  heap: [
    'In a heap of 256 MB',
    ['AT_THE_LIMITS', 'HUNGRY', 'PAST_THE_LIMITS'],
    bothWays,
    ['--max-old-space-size=256'],
  ],
  growth: ['An Asian under Heston', ['GROWING'], sized],
};

const [asked, filter = '', child] = process.argv.slice(2);
if (child) {
  // It is sent its one job, or the collector would spend the first turns on all the others.
  console.log(JSON.stringify(await MEASURES[asked][2](JSON.parse(readFileSync(0, 'utf8')))));
} else {
  const { printTable } = await import('../support/measure.mjs');
  const jobs = await import('../support/large-jobs.mjs');
  for (const name of asked ? [asked] : Object.keys(MEASURES)) {
    const [title, sets, , flags = []] = MEASURES[name];
    const rows = sets
      .flatMap((set) => Object.entries(jobs[set]))
      .filter(([job]) => job.includes(filter))
      .map(([job, entry]) => {
        const command = [...flags, fileURLToPath(import.meta.url), name, job, 'child'];
        const input = JSON.stringify(entry);
        const { stdout, status, signal } = spawnSync(process.execPath, command, { input });
        return { job, ...(status === 0 ? JSON.parse(stdout) : { died: signal ?? status }) };
      });
    printTable(title, rows);
  }
}
