// Large jobs are planned on worker threads, which only the built package has. Each test runs it in a
// new process, against the sources, which plan every job inline. bench/topics/limits.mjs has the times.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import * as inline from '../../src/index.js';
import { bits } from '../queue/support.js';
import { blackScholes, call, heston } from '../support.js';

const long = { model: heston, payoff: call, steps: 1000, paths: 256, varianceReduction: 'none' };

/** Runs a module that calls `print` once, and gives what it printed. It must exit by itself. */
async function host(source: string, flags: string[] = []) {
  const prelude = `
    import * as pathwise from 'pathwise';
    const { price, priceSync } = pathwise;
    const long = ${JSON.stringify(long)};
    const print = (value) => console.log(JSON.stringify(value));
    let planners = 0;
    process.on('worker', () => planners++);`;
  const command = [...flags, '--input-type=module', '--eval', prelude + source];
  const { stdout } = await promisify(execFile)(process.execPath, command, { timeout: 100_000 });
  return JSON.parse(stdout);
}

test('every function gives the same bits on a planner, and a small job starts none', async () => {
  const american = { ...call, kind: 'american', type: 'put', exercises: 4 };
  const payoffs = Array.from({ length: 300 }, (_, i) => ({ ...call, strike: 50 + i / 3 }));
  const calls = Object.entries({
    price: long,
    priceBook: { model: blackScholes, payoffs, paths: 256, varianceReduction: 'none' },
    greeks: { ...long, steps: 400, greeks: ['delta', 'rho'] },
    scenarios: { ...long, steps: 400, scenarios: [{ 'model.spot': 90 }] },
    americanBounds: { model: blackScholes, payoff: american, paths: 256 },
    convergence: { model: heston, maturity: 1, scheme: 'euler', steps: [200, 400], paths: 256 },
    simulate: { model: heston, maturity: 1, steps: 1000, at: 2, paths: 3 },
  });
  const { before, after, results } = await host(`
    await price({ ...long, steps: 8 });
    const before = planners;
    const results = [];
    for (const [name, job] of ${JSON.stringify(calls)}) results.push(await pathwise[name](job));
    print({ before, after: planners, results });`);
  expect([before, after]).toEqual([0, 1]);
  for (const [i, [name, job]] of calls.entries()) {
    expect(bits(results[i]), name).toBe(bits(await Reflect.get(inline, name)(job)));
  }
});

test('errors, aborts and progress cross the thread, and other jobs on it go on', async () => {
  const printed = await host(`
    const failure = (job, run) => price(job, run).catch((error) => error);
    const endless = { ...long, paths: 1e11 };
    const mine = new Error('mine');
    const controller = new AbortController();
    const fractions = [];
    const job = { ...long };
    const all = Promise.all([
      price(job, { onProgress: ({ fraction }) => fractions.push(fraction) }),
      failure(endless, { onProgress() { throw mine; } }),
      failure(endless, { signal: controller.signal, onProgress: () => controller.abort(mine) }),
      failure(endless, { signal: AbortSignal.timeout(1) }),
      failure({ ...long, payoff: { ...long.payoff, strike: Array(9000).fill(1) } }),
    ]);
    job.seed = 1;
    const [{ value }, thrown, aborted, late, invalid] = await all;
    print([value, fractions.at(-1), thrown === mine, aborted === mine, late.name,
      invalid instanceof pathwise.PathwiseError, invalid.code, invalid.path]);`);
  const { value } = inline.priceSync(long);
  expect(printed).toEqual([
    value,
    1,
    true,
    true,
    'TimeoutError',
    true,
    'INVALID_INPUT',
    'payoff.strike',
  ]);
});

test('chunks come from one planner, and an unfinished series holds no process open', async () => {
  const job = { model: heston, maturity: 1, steps: 1000, at: 1, paths: 5 };
  const printed = await host(`
    const job = { ...${JSON.stringify(job)}, chunkPaths: 2 };
    const values = [];
    for await (const chunk of pathwise.simulateChunks(job)) values.push(...chunk.values.S);
    await pathwise.simulateChunks(job).next();
    print({ values, planners });`);
  expect(printed).toEqual({ values: [...(await inline.simulate(job)).values.S], planners: 1 });
});

test('a job that outgrows the heap fails with LIMIT, and its garbage fails no other', async () => {
  const printed = await host(
    `const huge = { ...long, steps: 1e5, varianceReduction: { antithetic: true } };
    const ends = [];
    for (const method of [priceSync, price]) {
      for (const job of [huge, long]) {
        ends.push(await (async () => (await method(job)).paths)().catch(({ message }) => message));
      }
    }
    print(ends);`,
    ['--max-old-space-size=64'],
  );
  const refusal = expect.stringContaining('more of the heap');
  expect(printed).toEqual([refusal, 256, refusal, 256]);
});

test('a job that is not plain data is planned where it is', async () => {
  const printed = await host(`
    class Seeded { get seed() { return 7; } }
    print([(await price(Object.assign(new Seeded(), long))).seed, planners]);`);
  expect(printed).toEqual([7, 0]);
});
