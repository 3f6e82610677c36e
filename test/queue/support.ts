import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Redis } from 'ioredis';

/** Whether the cluster can be tested. Under CI it must be, since nobody would see a skip. */
export function checkRedis(): boolean {
  if (spawnSync('redis-server', ['--version']).status === 0) return true;
  const problem = 'The tests of the cluster need redis-server, which is not on the PATH.';
  if (process.env.CI && process.env.CI !== 'false') throw new Error(problem);
  console.warn(`${problem} They are skipped.`);
  return false;
}

/** Resolves when the process has printed something that matches, on either stream. */
export function printed(child: ChildProcess, pattern: RegExp): Promise<RegExpMatchArray> {
  return new Promise((resolve, reject) => {
    let output = '';
    const read = (chunk: Buffer) => {
      output += chunk;
      const match = output.match(pattern);
      if (match) resolve(match);
    };
    child.stdout?.on('data', read);
    child.stderr?.on('data', read);
    child.once('close', () =>
      reject(new Error(`It ended without printing ${pattern}:\n${output}`)),
    );
  });
}

/** The exit code. */
export async function stop(child: ChildProcess, signal: NodeJS.Signals): Promise<number | null> {
  if (child.exitCode === null && child.signalCode === null) {
    child.kill(signal);
    await once(child, 'exit');
  }
  return child.exitCode;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A server of the test's own, on a free loopback port. */
export async function startRedis(...settings: string[]) {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), 'pathwise-redis-'));
  const place = ['--bind', '127.0.0.1', '--port', `${port}`, '--dir', folder];
  let server: ChildProcess;
  const start = async () => {
    server = spawn('redis-server', [...place, '--save', '', ...settings]);
    await printed(server, /Ready to accept connections/);
  };
  await start();
  return {
    connection: { host: '127.0.0.1', port },
    url: `redis://127.0.0.1:${port}`,
    start,
    kill: () => stop(server, 'SIGKILL'),
    async remove() {
      await stop(server, 'SIGKILL');
      rmSync(folder, { recursive: true });
    },
  };
}

/** A result as JSON, less the one field that differs from run to run. */
export function bits(result: unknown): string {
  return JSON.stringify(result, (key, value) => (key === 'elapsedMs' ? undefined : value));
}

/** The keys of a queue, other than the counters and markers that BullMQ always keeps. */
export async function leftovers({ connection }, name: string): Promise<string[]> {
  const client = new Redis(connection);
  const keys = await client.keys(`bull:${name}:*`);
  await client.quit();
  return keys.filter((key) => !/:(meta|id|marker|stalled|stalled-check)$/.test(key));
}
