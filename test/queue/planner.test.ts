// Only the built package has planners. Theirs are the batches that the host passes to the cluster.
import { expect, it } from 'vitest';
import { connect, startWorker } from '../../dist/queue/index.js';
import { priceSync } from '../../src/index.js';
import { call, heston } from '../support.js';
import { bits, checkRedis, startRedis } from './support.js';

it.skipIf(!checkRedis())('runs, reports and aborts a job that a planner traced', async () => {
  const job = { model: heston, payoff: call, steps: 3000, paths: 8192, varianceReduction: 'none' };
  const { connection, remove } = await startRedis();
  const [worker, cluster] = [startWorker({ connection, threads: 1 }), connect({ connection })];
  let planners = 0;
  process.once('worker', () => planners++);
  try {
    const fractions: number[] = [];
    const result = await cluster.price(job, {
      onProgress: ({ fraction }) => fractions.push(fraction),
    });
    expect(bits(result)).toBe(bits(priceSync(job)));
    expect(fractions.length).toBeGreaterThan(2);
    expect(planners).toBe(1);

    const controller = new AbortController();
    const run = { signal: controller.signal, onProgress: () => controller.abort('enough') };
    await expect(cluster.price({ ...job, paths: 1e6 }, run)).rejects.toBe('enough');
  } finally {
    await Promise.all([cluster.close(), worker.close()]);
    await remove();
  }
});
