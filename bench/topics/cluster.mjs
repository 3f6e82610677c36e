// Two single-thread workers against one, and what a shard costs Redis and the client.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { fileURLToPath } from 'node:url';
import { Redis } from 'ioredis';
import { price } from 'pathwise';
import { connect } from 'pathwise/queue';
import { printTable, ratio } from '../support/measure.mjs';
import { workloads } from '../support/peers.mjs';

const JOB_SECONDS = 10;
/** Of one core: the shortest that the shards of a long job are, in src/hosts/queue/round.ts. */
const SHARD_SECONDS = 0.25;
const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

const { model, payoff } = workloads['heston-qe'];
const job = {
  model,
  payoff,
  steps: 64,
  varianceReduction: 'none',
};

if (spawnSync('redis-server', ['--version']).status !== 0) {
  console.log('\nThe cluster is not measured: redis-server is not on the PATH.');
  process.exit(0);
}

const children = [];
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
});

function start(command, args, readiness) {
  const child = spawn(command, args, { cwd: tmpdir() });
  children.push(child);
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (text) => text.includes(readiness) && resolve());
    }
    child.once('exit', () => reject(new Error(`${command} ended early`)));
  });
}

const probe = createServer().listen(0, '127.0.0.1');
await once(probe, 'listening');
const { port } = probe.address();
await once(probe.close(), 'close');
const url = `redis://127.0.0.1:${port}`;
await start(
  'redis-server',
  ['--bind', '127.0.0.1', '--port', port, '--save', ''],
  'Ready to accept',
);
const cluster = connect({ connection: { url } });
const redis = new Redis(url);

const pilot = await price({ ...job, paths: 2 ** 21 }, { threads: 1 });
const pathsFor = (seconds) => Math.round((pilot.paths * seconds * 1000) / pilot.elapsedMs);
const long = { ...job, paths: pathsFor(JOB_SECONDS) };

const local = await price(long, { threads: 1 });
const runs = { 'no cluster, 1 thread': local };
for (const label of ['1 worker', '2 workers']) {
  await start(process.execPath, [COMMAND, 'worker', '--redis', url, '--threads', '1'], 'ready');
  runs[label] = await cluster.price(long);
}
printTable(
  `One job of ${long.paths.toLocaleString('en-US')} Heston paths`,
  Object.entries(runs).map(([on, { elapsedMs, value, stdError }]) => ({
    on,
    seconds: elapsedMs / 1000,
    'against 1 worker': ratio(runs['1 worker'].elapsedMs / elapsedMs),
    'same bits': value === local.value && stdError === local.stdError ? 'yes' : 'NO',
  })),
);

// Short shards, so that little of the time goes on idle polling. That is counted in all the same.
async function meters() {
  const cpu = await redis.info('cpu');
  const used = (kind) => Number(cpu.match(new RegExp(`used_cpu_${kind}:([\\d.]+)`))[1]);
  const { user, system } = process.cpuUsage();
  const shards = Number(await redis.get('bull:pathwise:{pathwise}:id'));
  return { shards, Redis: used('sys') + used('user'), client: (user + system) / 1e6 };
}
const before = await meters();
for (let i = 0; i < 8; i++) await cluster.price({ ...job, paths: pathsFor(0.8) });
const after = await meters();
const shards = after.shards - before.shards;
printTable(
  `Processor time for each of ${shards} shards`,
  ['Redis', 'client'].map((process) => {
    const seconds = (after[process] - before[process]) / shards;
    return {
      process,
      'µs a shard': seconds * 1e6,
      'worker cores that one can feed': SHARD_SECONDS / seconds,
    };
  }),
);
await Promise.all([cluster.close(), redis.quit()]);
process.exit(0);
