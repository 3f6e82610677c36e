// A client's connection to the queue, with its retries and timeouts.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { PathwiseError } from '../../base/errors.js';
import { loadBullMq } from './bullmq.js';
import { queueSettings } from './connection.js';
import { describeError, refusalOf } from './faults.js';
import { Mailbox } from './mailbox.js';
import type { ClusterOptions } from './options.js';
import { countWorkers } from './roll.js';
import type { Shard } from './wire.js';

/** Between tries to reach Redis or find a worker: short against the default timeout of 10 s. */
const RETRY_MS = 100;

function jobId({ round, index }: Pick<Shard, 'round' | 'index'>): string {
  return `${round}-${index}`;
}

export function unavailable(message: string): PathwiseError {
  return new PathwiseError('CLUSTER_UNAVAILABLE', message);
}

export class Link {
  readonly timeoutMs: number;
  private readonly name: string;
  private readonly queue: Queue<Shard>;
  private lastError: unknown;
  /** Those who wait for an answer, and hear of the connection's errors meanwhile. */
  private readonly listeners = new Set<(error: unknown) => void>();

  constructor({ connection, name, timeoutMs }: Required<ClusterOptions>) {
    this.timeoutMs = timeoutMs;
    this.name = name;
    const [queueName, settings] = queueSettings(connection, name);
    this.queue = new (loadBullMq().Queue)(queueName, {
      ...settings,
      // A shard is tried once: whatever goes unanswered, its round posts again.
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 0 } },
    });
    this.queue.on('error', (error) => {
      this.lastError = error;
      for (const listener of this.listeners) listener(error);
    });
  }

  mailbox(round: string): Mailbox {
    return new Mailbox(this.queue.getBackend(), round);
  }

  /** Repeats a request until Redis answers or refuses it, the signal aborts or the time is up. */
  ask<Answer>(request: () => Promise<Answer>, signal: AbortSignal): Promise<Answer> {
    const waiting = new AbortController();
    const giveUpAfter = (ms: number, giveUp: () => void): void => {
      const timer = setTimeout(giveUp, ms);
      waiting.signal.addEventListener('abort', () => clearTimeout(timer));
    };
    return new Promise<Answer>((resolve, reject) => {
      signal.throwIfAborted();
      giveUpAfter(this.timeoutMs, () => reject(this.failure(this.lastError)));
      let refused = false;
      const hear = (error: unknown): void => {
        const refusal = refusalOf(error);
        if (!refusal || refused || waiting.signal.aborted) return;
        refused = true;
        giveUpAfter(refusal.patienceMs, () => reject(this.failure(error)));
      };
      this.listeners.add(hear);
      waiting.signal.addEventListener('abort', () => this.listeners.delete(hear));
      signal.addEventListener('abort', () => reject(signal.reason), { signal: waiting.signal });
      const attempt = async (): Promise<void> => {
        if (waiting.signal.aborted) return;
        try {
          resolve(await request());
          this.lastError = undefined;
        } catch (error) {
          this.lastError = error;
          hear(error);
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
      const count = await this.ask(() => countWorkers(this.queue.getBackend()), signal);
      if (count > 0) return count;
      await sleep(RETRY_MS);
    } while (performance.now() < deadline);
    const { name } = this;
    throw unavailable(
      `The queue "${name}" has had no worker for ${this.timeoutMs / 1000} s. Start one of this version with startWorker, or with "pathwise worker --redis URL --name ${name}".`,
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

  private failure(error: unknown): PathwiseError {
    const cause = error ? describeError(error) : 'no answer';
    const refusal = error ? refusalOf(error) : undefined;
    if (refusal) return unavailable(`Redis refused the job (${cause}). ${refusal.advice}`);
    return unavailable(`Redis has been unreachable for ${this.timeoutMs / 1000} s (${cause}).`);
  }
}
