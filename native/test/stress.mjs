// node stress.mjs ADDON
// Starts, cancels and abandons jobs in worker threads that are terminated at any moment. It is for
// an addon built with a sanitizer, and reaches the part of it that the native tests cannot.
import assert from 'node:assert';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';

const WORKERS = 90;

const addon = createRequire(import.meta.url)(resolve(process.argv[2]));
const [normal, store] = ['normal', 'store'].map((name) => addon.operations.indexOf(name));
const program = {
  code: Int32Array.of(normal, 0, 0, 0, 0, 0, store, 0, 1, 0, 0, 0),
  data: Float64Array.of(),
  groups: Int32Array.of(),
  registers: 1,
  inputColumns: 0,
  tables: 1,
  tableWidth: 1,
  cost: 100,
};
const settings = { isa: addon.isas[0], threads: 3, cores: 3 };
const job = (count) => [program, { seed: 0, stream: 0, replicates: 1, first: 0, count }, settings];

const again = (count) => addon.start(...job(count), () => again(count));
const loops = [
  () => [1, 5000, 1e6].map(again),
  () => setInterval(() => setImmediate(addon.start(...job(1e5), () => {}))),
  () => {
    for (;;) addon.runSync(...job(100));
  },
];

if (isMainThread) {
  const expected = addon.runSync(...job(5000));
  for (let i = 0; i < WORKERS; i++) {
    const worker = new Worker(new URL(import.meta.url), { argv: [process.argv[2], i] });
    await once(worker, 'message');
    await setTimeout(i % 10);
    const outcome = new Promise((done) => addon.start(...job(5000), done));
    await worker.terminate();
    assert.deepStrictEqual(await outcome, expected);
  }
  console.log(`${WORKERS} workers were terminated in mid-run.`);
} else {
  parentPort.postMessage('ready');
  loops[process.argv[3] % loops.length]();
}
