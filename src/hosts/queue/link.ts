// A client's connection to the queue, with its retries and timeouts.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { PathwiseError } from '../../base/errors.js';
import { describeError, loadBullMq, withReconnection } from './bullmq.js';
import { Mailbox } from './mailbox.js';
import type { ClusterOptions } from './options.js';
import type { Shard } from './wire.js';

/** Between tries to reach Redis or find a worker: short against the default timeout of 10 s. */
const RETRY_MS = 100;
/** A live worker checks for stalled shards each second. Three missed checks mean none is alive. */
const SILENCE_MS = 3000;

function jobId({ round, index }: Pick<Shard, 'round' | 'index'>): string {
  return `${round}-${index}`;
}

export function unavailable(message: string): PathwiseError {
  return new PathwiseError('CLUSTER_UNAVAILABLE', message);
}

export class Link {
  readonly timeoutMs: number;
  private readonly queue: Queue<Shard>;
  private lastError: unknown;
  private silentSince: number | undefined;
  private lastCountAt = 0;

  constructor({ connection, name, timeoutMs }: Required<ClusterOptions>) {
    this.timeoutMs = timeoutMs;
    this.queue = new (loadBullMq().Queue)(name, {
      connection: withReconnection(connection),
      // A shard is tried once: whatever goes unanswered, its round posts again.
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 0 } },
    });
    this.queue.on('error', (error) => {
      this.lastError = error;
    });
  }

  mailbox(round: string): Mailbox {
    return new Mailbox(this.queue.getBackend(), round);
  }

  /** Repeats a request until Redis answers it, the signal aborts or the time is up. */
  ask<Answer>(request: () => Promise<Answer>, signal: AbortSignal): Promise<Answer> {
    const waiting = new AbortController();
    return new Promise<Answer>((resolve, reject) => {
      signal.throwIfAborted();
      const timer = setTimeout(() => reject(this.unreachable()), this.timeoutMs);
      waiting.signal.addEventListener('abort', () => clearTimeout(timer));
      signal.addEventListener('abort', () => reject(signal.reason), { signal: waiting.signal });
      const attempt = async (): Promise<void> => {
        if (waiting.signal.aborted) return;
        try {
          resolve(await request());
          this.lastError = undefined;
        } catch (error) {
          this.lastError = error;
          setTimeout(attempt, RETRY_MS);
        }
      };
      attempt();
    }).finally(() => waiting.abort(null));
  }

  /** How many workers there are, once there is one. */
  async workers(signal: AbortSignal): Promise<number> {
    const deadline = performance.now() + this.timeoutMs;
    do {
      const count = await this.ask(() => this.countWorkers(), signal);
      if (count > 0) return count;
      await sleep(RETRY_MS);
    } while (performance.now() < deadline);
    const { name } = this.queue;
    throw unavailable(
      `The queue "${name}" has had no worker for ${this.timeoutMs / 1000} s. Start one with startWorker, or with "pathwise worker --redis URL --name ${name}".`,
    );
  }

  /** Posting a shard that is still in the queue does nothing. */
  async post(shards: readonly Shard[], urgent: boolean): Promise<void> {
    await this.queue.addBulk(
      shards.map((data) => ({ name: 'shard', data, opts: { jobId: jobId(data), lifo: urgent } })),
    );
  }

  /** Takes shards out of the queue. A worker that is running one loses its lock, and stops. */
  async withdraw(round: string, indices: readonly number[]): Promise<void> {
    const client = await this.queue.getBackend().client;
    const remove = async (id: string): Promise<void> => {
      while ((await this.queue.remove(id)) === 0) await client.del(this.queue.toKey(`${id}:lock`));
    };
    await Promise.all(indices.map((index) => remove(jobId({ round, index }))));
    await client.del(this.queue.keys.events);
  }

  /** Does not wait for a Redis that may be gone. */
  close(): Promise<void> {
    return this.queue.getBackend().close(true);
  }

  /** Redis lists a frozen or vanished machine for minutes, so the count needs a heartbeat too. */
  private async countWorkers(): Promise<number> {
    const client = await this.queue.getBackend().client;
    const [count, heartbeat] = await Promise.all([
      this.queue.getWorkersCount(),
      client.get(this.queue.keys['stalled-check']),
    ]);
    const now = performance.now();
    if (heartbeat !== null || now - this.lastCountAt > SILENCE_MS) this.silentSince = undefined;
    this.lastCountAt = now;
    this.silentSince ??= now;
    return now - this.silentSince < SILENCE_MS ? count : 0;
  }

  private unreachable(): PathwiseError {
    const cause = this.lastError ? describeError(this.lastError) : 'no answer';
    return unavailable(`Redis has been unreachable for ${this.timeoutMs / 1000} s (${cause}).`);
  }
}
