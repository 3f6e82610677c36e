// How the library behaves in its host. The huge jobs would take hours, so whatever finishes beside
// them was not kept waiting for them. bench/topics/guest.mjs measures how soon.
import { execFile } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { readFile } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { type Job, price, priceSync } from '../../src/index.js';
import { call, heston } from '../support.js';

const small: Job = { model: heston, payoff: call, steps: 4, paths: 500, varianceReduction: 'none' };
const huge: Job = { ...small, steps: 200, paths: 1e11 };

/** Runs a module against the built package, and gives what it printed. It must exit with 0. */
async function host(source: string): Promise<string> {
  const prelude = `
    import { once } from 'node:events';
    import { Worker } from 'node:worker_threads';
    import { price } from 'pathwise';
    const small = ${JSON.stringify(small)};
    const huge = ${JSON.stringify(huge)};
    const inWorker = (body) => new Worker(
      'const { price, priceSync, simulate } = require("pathwise");' +
      'const { parentPort, workerData: { small, huge } } = require("node:worker_threads");' + body,
      { eval: true, execArgv: [], workerData: { small, huge } },
    );`;
  const command = ['--input-type=module', '--eval', prelude + source];
  const { stdout } = await promisify(execFile)(process.execPath, command, { timeout: 100_000 });
  return stdout.trim();
}

describe.each(['native', 'reference'] as const)('the %s engine', (engine) => {
  test('lets timers, a file read and a small job pass eight huge jobs, which then abort', async () => {
    const controller = new AbortController();
    const run = { engine, signal: controller.signal };
    const jobs = Promise.allSettled(Array.from({ length: 8 }, () => price(huge, run)));
    await setTimeout(50);
    expect(await readFile('package.json', 'utf8')).toContain('pathwise');
    expect((await price(small, { engine })).value).toBe(priceSync(small, { engine }).value);

    const reason = new Error('enough');
    controller.abort(reason);
    expect(await jobs).toEqual(Array(8).fill({ status: 'rejected', reason }));
    expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
  });

  test('refuses a signal that has already fired', async () => {
    const run = { engine, signal: AbortSignal.abort('late') };
    await expect(price(huge, run)).rejects.toBe('late');
    expect(() => priceSync(huge, run)).toThrow('late');
  });

  test('fails the job with the error of a throwing onProgress', async () => {
    const error = new Error('mine');
    const onProgress = (): never => {
      throw error;
    };
    for (const job of [small, huge]) {
      await expect(price(job, { engine, onProgress })).rejects.toBe(error);
      expect(() => priceSync(job, { engine, onProgress })).toThrow(error);
    }
  });

  test('holds the process open for a job, and no longer', async () => {
    const printed = await host(`
      const engine = '${engine}';
      price(huge, { engine, signal: AbortSignal.timeout(100) }).catch(({ name }) => {
        price(small, { engine }).then(({ paths }) => console.log(name, paths));
      });`);
    expect(printed).toBe('TimeoutError 500');
  });
});

test('a stream of small jobs does not starve a large one', async () => {
  let running = true;
  const streams = Array.from({ length: 6 }, async () => {
    while (running) await price({ ...small, steps: 50, paths: 20_000 });
  });
  const { paths } = await price({ ...small, steps: 50, paths: 300_000 });
  running = false;
  await Promise.all(streams);
  expect(paths).toBe(300_000);
});

test('the process can exit, or throw, in mid-run', async () => {
  const busy = `price(huge); await once(inWorker('price(huge); parentPort.postMessage(0)'), 'message');`;
  expect(await host(`${busy} console.log('leaving'); process.exit(0);`)).toBe('leaving');
  await expect(host(`${busy} throw new Error('mine');`)).rejects.toMatchObject({ code: 1 });
});

test('worker threads get the same bits, with or without the addon in the main thread', async () => {
  const printed = await host(`
    const value = async () => {
      const worker = inWorker('price(small).then((x) => parentPort.postMessage(x.engine + x.value))');
      const [[message]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
      return message;
    };
    const values = [await value(), ...(await Promise.all([value(), value()]))];
    await price(small);
    console.log(...new Set([...values, await value()]));`);
  expect(printed).toBe(`native${priceSync(small).value}`);
});

test.each([
  ['an async job', 'price(huge); price(huge)'],
  ['a sync job', 'priceSync(huge)'],
  ['a loop of sync jobs', 'for (;;) priceSync(small)'],
  ['a loop of async jobs', '(async () => { for (;;) await price(small); })()'],
  [
    'filling tables',
    '(async () => { for (;;) await simulate({ model: small.model, maturity: 1, steps: 50, paths: 1e5 }); })()',
  ],
])('terminating a worker in %s harms nothing else', async (_, work) => {
  const printed = await host(`
    await Promise.all([0, 3, 20].map(async (delay) => {
      const worker = inWorker(${JSON.stringify(`priceSync(small); parentPort.postMessage(0); ${work}`)});
      await once(worker, 'message');
      await new Promise((resolve) => setTimeout(resolve, delay));
      await worker.terminate();
    }));
    console.log((await price(small)).value);`);
  expect(printed).toBe(String(priceSync(small).value));
});

test('a loop of sync runs frees its tables without a turn of the event loop', async () => {
  const printed = await host(`
    const { createRequire } = await import('node:module');
    const addon = createRequire(process.cwd() + '/')('./build/Release/pathwise.node');
    const [copy, store] = ['copy', 'store'].map((name) => addon.operations.indexOf(name));
    const program = {
      code: Int32Array.of(copy, 0, 1, 0, 0, 0, ~0, store, 0, 1, 0, 0, 0),
      data: Float64Array.of(1), groups: Int32Array.of(),
      registers: 1, inputColumns: 0, tables: 1, tableWidth: 1, cost: 1,
    };
    const batch = { seed: 0, stream: 0, replicates: 1, first: 0, count: 2 ** 20 };
    for (let i = 0; i < 128; i++) addon.runSync(program, batch, { isa: 'baseline', threads: 1, cores: 1 });
    console.log(process.memoryUsage.rss());`);
  expect(Number(printed)).toBeLessThan(2 ** 29);
});
