// Redis as it is run in earnest: with users, limits, replicas, prefixes and slots.
import { inspect } from 'node:util';
import { Cluster, Redis } from 'ioredis';
import { describe, expect, it, type TestContext, vi } from 'vitest';
import { connect, startWorker } from '../../src/hosts/queue/index.js';
import { price } from '../../src/index.js';
import { pathwise } from '../cli/support.js';
import { call, failure, heston } from '../support.js';
import { bits, checkRedis, freePort, startRedis } from './support.js';

const job = { model: heston, payoff: call, paths: 200_000, varianceReduction: 'none' } as const;
const SECRET = 'hunter2';

async function setUp({ onTestFinished }: TestContext, ...settings: string[]) {
  const redis = await startRedis(...settings);
  const admin = new Redis(redis.connection);
  onTestFinished(() => admin.quit().then(redis.remove));
  return { ...redis, admin };
}

async function expectSameBits(connection): Promise<void> {
  const onError = vi.fn();
  const [worker, cluster] = [startWorker({ connection, onError }), connect({ connection })];
  const estimate = await cluster.price(job).finally(() => cluster.close().then(worker.close));
  expect(bits(estimate)).toBe(bits(await price(job)));
  expect(onError.mock.calls).toEqual([]);
}

/** The timeout outlasts the test's own, so a refusal that waited for it would fail. */
async function refusalOf(connection): Promise<string> {
  const errors: Error[] = [];
  const worker = startWorker({ connection, onError: (error) => errors.push(error) });
  const cluster = connect({ connection, timeoutMs: 1e6 });
  const error = await failure(() => cluster.price(job));
  await vi.waitUntil(() => errors.length > 0, 10_000);
  await Promise.all([cluster.close(), worker.close()]);
  expect(error.code).toBe('CLUSTER_UNAVAILABLE');
  expect(inspect([error, errors], { depth: null })).not.toContain(SECRET);
  return error.message;
}

describe.skipIf(!checkRedis())('a Redis', () => {
  it('serves a user without @admin or @dangerous, on the keys of the queue alone', async (context) => {
    const { admin, connection } = await setUp(context);
    const rights = ['~bull:pathwise:*', '+@all', '-@admin', '-@dangerous'];
    await admin.acl('SETUSER', 'quant', 'on', `>${SECRET}`, ...rights);
    const user = { username: 'quant', password: SECRET, enableReadyCheck: false };
    await expectSameBits({ ...connection, ...user });
  });

  it.for(['option', 'URL'])('has every key under the keyPrefix of an %s', async (form, context) => {
    const { admin, connection, url } = await setUp(context);
    await expectSameBits(
      form === 'URL' ? { url: `${url}?keyPrefix=app:` } : { ...connection, keyPrefix: 'app:' },
    );
    const own = /^app:bull:pathwise:.*:(meta|id|marker|stalled|stalled-check)$/;
    const keys = await admin.keys('*');
    expect(keys.length).toBeGreaterThan(0);
    expect(keys.filter((key) => !own.test(key))).toEqual([]);
  });

  it('in cluster mode serves the default name, by either kind of client', async (context) => {
    const bus = ['--cluster-port', `${await freePort()}`, '--cluster-announce-ip', '127.0.0.1'];
    const { admin, connection } = await setUp(context, '--cluster-enabled', 'yes', ...bus);
    await admin.call('CLUSTER', 'ADDSLOTSRANGE', 0, 16383);
    await vi.waitUntil(async () => (await admin.cluster('INFO')).includes('state:ok'), 30_000);
    await expectSameBits(connection);
    const client = new Cluster([connection]);
    await expectSameBits(client).finally(() => client.disconnect());
  });

  it('that refuses says why, without waiting for the timeout', async (context) => {
    const { admin, connection, url } = await setUp(context);
    await admin.acl('SETUSER', 'reader', 'on', `>${SECRET}`, '~*', '+@all', '-@scripting');
    const as = (user: string) => ({ url: url.replace('//', `//${user}:${SECRET}@`) });
    expect(await refusalOf(as('nobody'))).toMatch(/refused.*WRONGPASS.*password/);
    expect(await refusalOf(as('reader'))).toMatch(/refused.*NOPERM/);

    await admin.config('SET', 'maxmemory', '1');
    expect(await refusalOf(connection)).toMatch(/refused.*OOM.*maxmemory/);
    await admin.config('SET', 'maxmemory', '0');

    const primary = await setUp(context);
    await admin.replicaof(primary.connection.host, primary.connection.port);
    expect(await refusalOf(connection)).toMatch(/refused.*READONLY.*primary/);
  });
});

describe('a password', () => {
  const url = `redis://quant:${SECRET}${'x'.repeat(60)}@127.0.0.1:1`;

  it.each([
    ['options', url],
    ['options.connection', { connection: url }],
    ['options.connection', { connection: `127.0.0.1:1,password=${SECRET}` }],
    ['options.connection.host', { connection: { host: url } }],
    ['options.connection.url', { connection: { url: url.replace('x', '/') } }],
    ['options.name', { connection: { url }, name: url }],
  ])('stays out of the error about %s', async (path, options) => {
    for (const open of [connect, startWorker]) {
      const error = await failure(() => open(options));
      expect(error.path).toBe(path);
      expect(inspect(error)).not.toContain(SECRET);
    }
  });

  it.each([[['price', url]], [['price', '-', `--reddis=${url}`]]])(
    'stays out of the complaints of the command line: %#',
    (words) => {
      const { stderr } = pathwise(words);
      expect(stderr).toContain('redis://***@');
      expect(stderr).not.toContain(SECRET);
    },
  );
});

it('a client with a keyPrefix is refused', async () => {
  const connection = new Redis({ keyPrefix: 'app:', lazyConnect: true });
  expect((await failure(() => connect({ connection }))).message).toMatch(/keyPrefix/);
});
