import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { PathwiseError } from '../../base/errors.js';
import { chooseEngine } from '../../engines/choose.js';
import { loadBullMq } from './bullmq.js';
import { queueSettings } from './connection.js';
import { describeError } from './faults.js';
import { parseWorkerOptions, type WorkerOptions } from './options.js';
import { SIGN_EVERY_MS, sign, signOff } from './roll.js';
import { ShardRunner } from './shard-runner.js';

export interface Worker {
  /** Resolves once Redis has been reached. Until then the worker keeps trying. */
  ready: Promise<void>;
  /** Takes no more shards, finishes those in progress, and disconnects. */
  close(): Promise<void>;
}

/** Shards compute off the event loop, so locks can be short: a dead worker is missed in seconds. */
const SETTINGS = {
  // One shard computes while the next is fetched.
  concurrency: 2,
  lockDuration: 3000,
  lockRenewTime: 500,
  stalledInterval: 1000,
  runRetryDelay: 250,
};
const CLOSING = {
  // For the shards in progress, each of which is cut to take half a second at most.
  graceMs: 5000,
  // For an answer from Redis, which may be gone.
  pingMs: 200,
  pollMs: 25,
};
/**
 * A lost Redis fails on every retry, several times a second. Once a minute is enough to hear it.
 */
const REPEAT_ERROR_MS = 60_000;
/** What BullMQ says of a shard that its client has withdrawn. */
const WITHDRAWN = /^(Missing (key|lock) for|Lock mismatch for|could not renew lock for) job/;

/** Passes an error on unless it is routine, or was passed on lately. */
function reporter(onError: (error: Error) => void): (error: unknown) => void {
  const heardAt = new Map<string, number>();
  return (error) => {
    const [message, now] = [describeError(error), performance.now()];
    for (const [old, time] of heardAt) if (now - time > REPEAT_ERROR_MS) heardAt.delete(old);
    if (heardAt.has(message) || WITHDRAWN.test(message)) return;
    heardAt.set(message, now);
    const known = error instanceof PathwiseError;
    onError(known ? error : new PathwiseError('CLUSTER_UNAVAILABLE', `Redis: ${message}`));
  };
}

export function startWorker(options: WorkerOptions): Worker {
  const { connection, name, threads, onError = process.emitWarning } = parseWorkerOptions(options);
  const report = reporter(onError);
  const runner = new ShardRunner(threads, report);
  let inProgress = 0;

  const [queueName, settings] = queueSettings(connection, name);
  const worker = new (loadBullMq().Worker)<unknown, void>(
    queueName,
    async ({ data }, _token, signal): Promise<void> => {
      inProgress++;
      await runner.answer(worker.getBackend(), data, signal).catch(report);
      inProgress--;
    },
    { ...SETTINGS, ...settings, removeOnComplete: { count: 0 } },
  );
  worker.on('error', report);
  worker.on('lockRenewalFailed', (ids) => {
    for (const id of ids) worker.cancelJob(id);
  });
  for (const { message } of chooseEngine({}).warnings) {
    report(new PathwiseError('NATIVE_UNAVAILABLE', message));
  }

  const id = randomUUID();
  const stopping = new AbortController();
  async function stayOnRoll(onSigned: () => void): Promise<void> {
    const { signal } = stopping;
    while (!signal.aborted) {
      await sign(worker.getBackend(), id).then(
        onSigned,
        (error) => signal.aborted || report(error),
      );
      await sleep(SIGN_EVERY_MS, undefined, { signal }).catch(() => {});
    }
  }

  // BullMQ's own graceful close would wait for ever for a Redis that has gone.
  async function close(): Promise<void> {
    stopping.abort();
    signOff(worker.getBackend(), id).catch(() => {});
    await worker.pause(true);
    const deadline = performance.now() + CLOSING.graceMs;
    do {
      // A shard may be on its way, and arrives before the answer to any later request.
      const ping = worker.getBackend().client.then((client) => client.get(worker.keys.id));
      await Promise.race([ping.catch(() => {}), sleep(CLOSING.pingMs)]);
      await sleep(CLOSING.pollMs);
    } while (inProgress > 0 && performance.now() < deadline);
    worker.cancelAllJobs();
    await worker.close(true);
  }

  let closing: Promise<void> | undefined;
  return {
    ready: new Promise((resolve) => void stayOnRoll(() => resolve())),
    close: () => (closing ??= close()),
  };
}
