import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { queueSettings } from '../../src/hosts/queue/connection.js';
import { connect, startWorker } from '../../src/hosts/queue/index.js';
import { Mailbox } from '../../src/hosts/queue/mailbox.js';
import { BUILD } from '../../src/hosts/queue/numerics.js';
import { greeks, multilevel, type Progress, price, priceBook, scenarios } from '../../src/index.js';
import { blackScholes, call, failure, heston } from '../support.js';
import { bits, checkRedis, leftovers, startRedis } from './support.js';

const job = { model: heston, payoff: call, paths: 500_003, varianceReduction: 'none' } as const;
const endless = { ...job, paths: 1e11 };

const hasRedis = checkRedis();

describe.skipIf(!hasRedis)('a cluster', () => {
  let redis: Awaited<ReturnType<typeof startRedis>>;
  let opened: { close(): Promise<void> }[] = [];
  let errors: Error[] = [];
  let name: string;
  let queues = 0;

  async function open(workers: number, options = {}) {
    name = `queue-${queues++}`;
    const cluster = connect({ connection: redis.connection, name, ...options });
    opened.push(cluster);
    for (let i = 0; i < workers; i++) await addWorker();
    return cluster;
  }

  async function addWorker() {
    const onError = (error: Error) => errors.push(error);
    const worker = startWorker({ connection: redis.connection, name, threads: 1, onError });
    opened.push(worker);
    await worker.ready;
  }

  /** Changes each shard that is posted, as a client of another build might. */
  function alterShards(alter: (shard) => object) {
    const { addBulk } = Queue.prototype;
    vi.spyOn(Queue.prototype, 'addBulk').mockImplementation(function (this: Queue, jobs) {
      return addBulk.call(
        this,
        jobs.map((each) => ({ ...each, data: alter(each.data) })),
      );
    });
  }

  beforeAll(async () => {
    redis = await startRedis();
  });
  afterEach(async () => {
    vi.restoreAllMocks();
    await Promise.all(opened.map((each) => each.close()));
    opened = [];
    errors = [];
  });
  afterAll(() => redis.remove());

  it.each([1, 2, 5])('of %i gives the bits of one machine, and leaves nothing', async (workers) => {
    const cluster = await open(workers);
    const replies = vi.spyOn(Mailbox.prototype, 'reply');
    const adaptive = {
      model: heston,
      payoff: call,
      tolerance: 0.04,
      varianceReduction: 'none',
    } as const;
    const reduced = { model: heston, payoff: call, paths: 300_000, seed: 7 };
    for (const each of [job, adaptive, reduced]) {
      replies.mockClear();
      expect(bits(await cluster.price(each))).toBe(bits(await price(each)));
      expect(replies.mock.calls.length).toBeGreaterThan(2);
      expect(await leftovers(redis, name)).toEqual([]);
    }
    expect(errors).toEqual([]);
  });

  it('prices books', async () => {
    const cluster = await open(2);
    const book = { model: heston, payoffs: [call, { ...call, strike: 110 }], paths: 200_000 };
    expect(bits(await cluster.priceBook(book))).toBe(bits(await priceBook(book)));
  });

  it('gives Greeks, adjoints, scenarios, levels, early exercise and single precision', async () => {
    const cluster = await open(2);
    const replies = vi.spyOn(Mailbox.prototype, 'reply');
    const american = { kind: 'american', type: 'put', strike: 100, maturity: 1, exercises: 8 };
    const cases = [
      [cluster.greeks, greeks, { ...job, paths: 50_000, greeks: ['delta', 'vega'] }],
      [
        cluster.greeks,
        greeks,
        { ...job, paths: 50_000, greeks: ['delta', 'rho'], method: 'adjoint' },
      ],
      [cluster.scenarios, scenarios, { ...job, paths: 50_000, scenarios: [{ 'model.v0': 0.05 }] }],
      [cluster.multilevel, multilevel, { model: heston, payoff: call, rmse: 0.01 }],
      [cluster.price, price, { model: blackScholes, payoff: american, paths: 400_000 }],
      [cluster.price, price, { ...job, paths: 200_000, precision: 'single' }],
    ];
    for (const [remote, local, each] of cases) {
      replies.mockClear();
      expect(bits(await remote(each))).toBe(bits(await local(each)));
      expect(replies).toHaveBeenCalled();
    }
  });

  it('computes as the client does, with or without fused multiply-add', async () => {
    const cluster = await open(1);
    const small = { ...job, paths: 60_000 };
    const baseline = await cluster.price(small, { isa: 'baseline' });
    expect(bits(baseline)).toBe(bits(await price(small, { isa: 'baseline' })));
    const [tiny, reference] = [{ ...job, paths: 5000 }, { engine: 'reference' } as const];
    expect(bits(await cluster.price(tiny, reference))).toBe(bits(await price(tiny, reference)));
  });

  it('reports progress as shards finish', async () => {
    const cluster = await open(2);
    const reports: Progress[] = [];
    const estimate = await cluster.price(job, { onProgress: (report) => reports.push(report) });
    expect(bits(estimate)).toBe(bits(await price(job)));
    const fractions = reports.map(({ fraction }) => fraction);
    expect(fractions.length).toBeGreaterThan(3);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(reports.at(-1)).toMatchObject({ fraction: 1, paths: job.paths, value: estimate.value });
  });

  it('counts a shard once when it is delivered twice', async () => {
    const cluster = await open(2);
    const { addBulk } = Queue.prototype;
    vi.spyOn(Queue.prototype, 'addBulk').mockImplementation(function (this: Queue, jobs) {
      return addBulk.call(
        this,
        jobs.flatMap((each) => [each, { ...each, opts: { lifo: true } }]),
      );
    });
    const replies = vi.spyOn(Mailbox.prototype, 'reply');
    const long = { ...job, paths: 1_500_000 };
    expect(bits(await cluster.price(long))).toBe(bits(await price(long)));
    const indices = replies.mock.calls.map(([index]) => index);
    expect(indices.length).toBeGreaterThan(1.5 * new Set(indices).size);
  });

  it('aborts with the reason, leaves nothing, and goes on working', async () => {
    const cluster = await open(2);
    const controller = new AbortController();
    const reason = new Error('enough');
    const aborted = cluster.price(endless, { signal: controller.signal }).catch((error) => error);
    await vi.waitUntil(
      async () => (await leftovers(redis, name)).some((key) => key.endsWith(':lock')),
      10_000,
    );
    controller.abort(reason);
    expect(await aborted).toBe(reason);
    expect(await leftovers(redis, name)).toEqual([]);
    expect(bits(await cluster.price(job))).toBe(bits(await price(job)));
    expect(await leftovers(redis, name)).toEqual([]);
    expect(errors).toEqual([]);
  });

  it('rejects what is running, and what follows, when it is closed', async () => {
    const cluster = await open(1);
    const running = failure(() => cluster.price(endless));
    await sleep(100);
    await cluster.close();
    expect((await running).code).toBe('CLUSTER_UNAVAILABLE');
    expect((await failure(() => cluster.price(job))).message).toMatch(/closed/);
    expect(await leftovers(redis, name)).toEqual([]);
  });

  it('waits for a worker, and says so when none comes', async () => {
    const impatient = await open(0, { timeoutMs: 300 });
    const error = await failure(() =>
      impatient.price({ model: blackScholes, payoff: call, paths: 10 }),
    );
    expect(error.code).toBe('CLUSTER_UNAVAILABLE');
    expect(error.message).toMatch(/no worker for 0.3 s.*pathwise worker/);

    const waiting = (await open(0)).price(job);
    await sleep(150);
    await addWorker();
    expect(bits(await waiting)).toBe(bits(await price(job)));
  });

  it.each([
    ['another version', { build: '0.0.0+0' }, `runs pathwise ${BUILD} and the client 0.0.0+0`],
    ['a malformed batch', { batch: { count: -1 } }, 'shard.batch'],
    ['an addon of other sources', { sources: '0' }, 'built from other sources'],
    ['other bits on the same paths', { proof: '0' }, 'gets other bits'],
    ['a damaged program', { digest: '0' }, 'does not match its digest'],
  ])('fails with the reason when workers refuse %s', async (_, change, reason) => {
    const cluster = await open(1, { timeoutMs: 700 });
    alterShards((shard) => ({ ...shard, ...change }));
    expect((await failure(() => cluster.price(job))).message).toContain(reason);
    expect(errors[0].message).toContain(reason);
    expect(await leftovers(redis, name)).toEqual([]);
  });

  it('posts a refused shard again', async () => {
    const cluster = await open(1);
    let posted = 0;
    alterShards((shard) => (posted++ === 0 ? { ...shard, build: '0.0.0+0' } : shard));
    expect(bits(await cluster.price(job))).toBe(bits(await price(job)));
    expect(errors).toHaveLength(1);
  });

  it('survives a job that is no shard', async () => {
    const cluster = await open(1);
    const queue = new Queue(...queueSettings(redis.connection, name));
    opened.push(queue);
    await queue.add('stray', { round: '../x' });
    await vi.waitUntil(() => errors.length > 0, 10_000);
    expect(errors[0].message).toMatch(/^shard.round must be a UUID/);
    expect(bits(await cluster.price(job))).toBe(bits(await price(job)));
  });

  it("takes a client of the caller's own, and leaves it open", async () => {
    const connection = new Redis({ ...redis.connection, maxRetriesPerRequest: null });
    const [worker, cluster] = [startWorker({ connection }), connect({ connection })];
    expect(bits(await cluster.price(job))).toBe(bits(await price(job)));
    await Promise.all([worker.close(), cluster.close()]);
    expect(await connection.quit()).toBe('OK');
  });

  it('checks a job before it sends anything', async () => {
    const cluster = await open(0);
    const error = await failure(() => cluster.price({ ...job, model: { ...heston, rho: -2 } }));
    expect(error.path).toBe('model.rho');
  });
});
