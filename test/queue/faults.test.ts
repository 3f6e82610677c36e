// Workers are processes of the built command here, so that they can be killed.
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, type TestContext, vi } from 'vitest';
import { connect, startWorker } from '../../src/hosts/queue/index.js';
import { price } from '../../src/index.js';
import { pathwise, startPathwise } from '../cli/support.js';
import { call, failure, heston } from '../support.js';
import { bits, checkRedis, leftovers, printed, startRedis, stop } from './support.js';

const job = { model: heston, payoff: call, paths: 4_000_001, varianceReduction: 'none' } as const;

const hasRedis = checkRedis();

async function setUp({ onTestFinished }: TestContext, timeoutMs: number, ...settings: string[]) {
  const redis = await startRedis(...settings);
  const cluster = connect({ connection: redis.connection, timeoutMs });
  onTestFinished(() => cluster.close().then(redis.remove));
  const addWorker = async () => {
    const worker = startPathwise(['worker', '--redis', redis.url, '--threads', '1']);
    onTestFinished(async () => void (await stop(worker, 'SIGKILL')));
    await printed(worker, /Worker ready/);
    return worker;
  };
  /** Starts the job, and calls `strike` when the first shard is in and others are in hand. */
  const priceThrough = async (strike: () => Promise<unknown>) => {
    let struck: Promise<unknown> | undefined;
    const onProgress = () => {
      struck ??= strike();
    };
    const estimate = await cluster.price(job, { onProgress });
    await struck;
    return bits(estimate);
  };
  return { redis, cluster, addWorker, priceThrough };
}

describe.skipIf(!hasRedis).concurrent('a cluster in trouble', () => {
  let local: Promise<string> | undefined;
  const expected = () => (local ??= price(job).then(bits));

  it('gives the same bits when a worker is killed in mid-shard', async (context) => {
    const { redis, addWorker, priceThrough } = await setUp(context, 60_000);
    const victim = await addWorker();
    const result = await priceThrough(async () => {
      // Frozen first, to be sure that it dies holding a shard.
      victim.kill('SIGSTOP');
      while (!(await leftovers(redis, 'pathwise')).join().includes(':lock')) {
        victim.kill('SIGCONT');
        await sleep(5);
        victim.kill('SIGSTOP');
      }
      await stop(victim, 'SIGKILL');
      await addWorker();
    });
    expect(result).toBe(await expected());
    expect(await leftovers(redis, 'pathwise')).toEqual([]);
  });

  it('lets a worker finish its shards and exit on SIGTERM', async (context) => {
    const { redis, addWorker, priceThrough } = await setUp(context, 60_000);
    const leaver = await addWorker();
    const result = await priceThrough(async () => {
      expect(await stop(leaver, 'SIGTERM')).toBe(0);
      expect((await leftovers(redis, 'pathwise')).join()).not.toContain(':lock');
      await addWorker();
    });
    expect(result).toBe(await expected());
  });

  it.for(['yes', 'no'])(
    'gives the same bits across a crash of Redis, with appendonly %s',
    async (persistence, context) => {
      const { redis, addWorker, priceThrough } = await setUp(
        context,
        60_000,
        '--appendonly',
        persistence,
      );
      await addWorker();
      expect(await priceThrough(() => redis.kill().then(redis.start))).toBe(await expected());
      await vi.waitFor(async () => expect(await leftovers(redis, 'pathwise')).toEqual([]), 15_000);
    },
  );

  it('fails when Redis goes for good, and everything still closes', async (context) => {
    const { redis, cluster, addWorker, priceThrough } = await setUp(context, 2000);
    const worker = await addWorker();
    const complaint = printed(worker, /pathwise: Redis: .*ECONNREFUSED/);
    const error = await failure(() => priceThrough(redis.kill));
    expect(error.code).toBe('CLUSTER_UNAVAILABLE');
    expect(error.message).toMatch(/Redis has been unreachable for 2 s .*ECONNREFUSED/);
    await complaint;
    expect(await stop(worker, 'SIGTERM')).toBe(0);
    await cluster.close();
  });

  it('fails when the only worker freezes', async (context) => {
    const { redis, addWorker, priceThrough } = await setUp(context, 1000);
    const worker = await addWorker();
    const error = await failure(() => priceThrough(async () => worker.kill('SIGSTOP')));
    expect(error.message).toMatch(/has had no worker/);
    expect(await leftovers(redis, 'pathwise')).toEqual([]);
  });

  it('names the cause when Redis was never there', async (context) => {
    const { redis } = await setUp(context, 1000);
    await redis.kill();
    const errors: Error[] = [];
    const worker = startWorker({ connection: redis.connection, onError: (e) => errors.push(e) });
    const cluster = connect({ connection: redis.connection, timeoutMs: 1000 });
    expect((await failure(() => cluster.price(job))).message).toMatch(/ECONNREFUSED/);
    expect(errors.map(({ message }) => message)).toEqual([expect.stringMatching(/ECONNREFUSED/)]);
    await Promise.all([worker.close(), cluster.close()]);
  });
});

it.skipIf(!hasRedis)('prices on a cluster from the command line', async (context) => {
  const { redis, addWorker } = await setUp(context, 10_000);
  await addWorker();
  const small = { ...job, paths: 200_000 };
  const { stdout } = pathwise(['price', '-', '--json', '--redis', redis.url], small);
  expect(bits(JSON.parse(stdout))).toBe(bits(await price(small)));
});
