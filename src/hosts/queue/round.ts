// A round is one batch on the cluster, cut into shards. Only the client knows which shards are
// unanswered, and it posts them again whenever the replies stop. So it does no harm if Redis or a
// worker loses or repeats anything.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { PathwiseError } from '../../base/errors.js';
import type { Batch } from '../../engines/engine.js';
import { recordLength } from '../../engines/moments.js';
import type { Program } from '../../program/compile.js';
import { cut, type Piece } from './cut.js';
import { type Link, unavailable } from './link.js';
import type { Mailbox } from './mailbox.js';
import { BUILD } from './numerics.js';
import {
  decodeBytes,
  decodeReply,
  digestOf,
  encodeProgram,
  type Numerics,
  type Shard,
} from './wire.js';

/**
 * A shard's time on one core: long enough to hide the trip through Redis, and short enough that
 * little is lost with a worker and other jobs do not wait long.
 */
const SHARD_NANOSECONDS = { min: 10e6, max: 500e6 };
/**
 * A shard does at least this much work for each number of its reply, so that a large book does not
 * spend most of its time in transfer.
 */
const NANOSECONDS_PER_NUMBER = 2000;
/** Workers stand idle for about one shard at the end of a round, so this wastes about 1/32. */
const SHARDS_PER_WORKER = 32;
/** Shards in the queue at once: no worker runs dry between polls, and no job floods the queue. */
const POSTED_PER_WORKER = 8;
/** The pause between polls doubles, so a short round ends promptly and a long one spares Redis. */
const POLL_MS = { min: 1, max: 16 };
/** How often to count the workers, and to repost if none has replied: two of the longest shards. */
const RECHECK_MS = 1000;
/** The longest that a finished or aborted job waits for Redis to remove its keys. */
const CLEANUP_MS = 1000;

export interface RoundRequest {
  program: Program;
  batch: Batch;
  numerics: Numerics;
  /** The estimated time of the whole batch on one core. */
  nanoseconds: number;
  signal: AbortSignal;
  onPart?: (moments: Float64Array) => void;
}

export class Round {
  private readonly id = randomUUID();
  private readonly mailbox: Mailbox;
  private readonly program: string;
  private readonly digest: string;
  private readonly replyLength: number;
  private readonly pending = new Map<number, Piece>();
  /** The shards of the latest replies, which their workers may not have taken off the queue yet. */
  private answered: number[] = [];
  private posted = 0;
  private urgent = false;
  private lastAnswer = performance.now();
  /** The reason for the latest refusal, and the time of the first since an answer. */
  private refusal: { reason: string; since: number } | undefined;
  private moments: Float64Array | undefined;

  constructor(
    private readonly link: Link,
    private readonly request: RoundRequest,
  ) {
    this.mailbox = link.mailbox(this.id);
    this.program = encodeProgram(request.program);
    this.digest = digestOf(this.program);
    this.replyLength = recordLength(request.program.groups) * request.batch.replicates;
  }

  async run(): Promise<Float64Array> {
    let workers = await this.link.workers(this.request.signal);
    const pieces = this.cutFor(workers);
    let checkedAt = performance.now();
    try {
      await this.ask(() => this.mailbox.open(this.program));
      for (let pause = POLL_MS.min; !this.moments; ) {
        await this.post(this.take(pieces, POSTED_PER_WORKER * workers - this.pending.size));
        if (performance.now() - checkedAt > RECHECK_MS) {
          if (this.lastAnswer < checkedAt) await this.postAgain();
          workers = await this.link.workers(this.request.signal);
          checkedAt = performance.now();
        }
        await sleep(pause);
        await this.collect();
        pause = Math.min(2 * pause, POLL_MS.max);
      }
      return this.moments;
    } finally {
      await this.cleanUp();
    }
  }

  private cutFor(workers: number): Iterator<Piece, void> {
    const { program, batch, nanoseconds } = this.request;
    const share = nanoseconds / (SHARDS_PER_WORKER * workers);
    const shortest = Math.max(SHARD_NANOSECONDS.min, NANOSECONDS_PER_NUMBER * this.replyLength);
    const size = Math.max(shortest, Math.min(share, SHARD_NANOSECONDS.max));
    // Short rounds go to the front of the queue, so that they do not wait for long ones.
    this.urgent = share < SHARD_NANOSECONDS.min;
    const deliver = (moments: Float64Array): void => {
      this.moments = moments;
    };
    return cut(program.groups, { batch, deliver }, (batch.count * size) / nanoseconds);
  }

  private take(pieces: Iterator<Piece, void>, count: number): [number, Piece][] {
    const taken: [number, Piece][] = [];
    while (taken.length < count) {
      const next = pieces.next();
      if (next.done) break;
      this.pending.set(this.posted, next.value);
      taken.push([this.posted++, next.value]);
    }
    return taken;
  }

  private async post(pieces: readonly [number, Piece][]): Promise<void> {
    if (pieces.length === 0) return;
    const { id: round, digest } = this;
    const { numerics } = this.request;
    const shards = pieces.map(
      ([index, { batch }]): Shard => ({ round, index, build: BUILD, ...numerics, digest, batch }),
    );
    await this.ask(() => this.link.post(shards, this.urgent));
  }

  private async postAgain(): Promise<void> {
    const { refusal, link } = this;
    if (refusal && performance.now() - refusal.since > link.timeoutMs) {
      throw unavailable(
        `Workers have refused the job for ${link.timeoutMs / 1000} s: ${refusal.reason}.`,
      );
    }
    await this.post([...this.pending]);
  }

  private async collect(): Promise<void> {
    const replies = await this.ask(() => this.mailbox.collect());
    if (!replies) return this.ask(() => this.mailbox.open(this.program));
    if (replies.length > 0) this.answered = [];
    for (const [index, reply] of replies) this.receive(Number(index), reply);
  }

  private receive(index: number, encoded: string): void {
    const piece = this.pending.get(index);
    if (!piece) return;
    const reply = decodeReply(encoded);
    if ('limit' in reply) throw new PathwiseError('LIMIT', reply.limit);
    if ('refusal' in reply) {
      this.refusal = { reason: reply.refusal, since: this.refusal?.since ?? performance.now() };
      return;
    }
    const bytes = decodeBytes(reply.moments);
    if (bytes.byteLength !== this.replyLength * Float64Array.BYTES_PER_ELEMENT) {
      throw unavailable('A worker sent moments of the wrong length.');
    }
    this.pending.delete(index);
    this.answered.push(index);
    this.lastAnswer = performance.now();
    this.refusal = undefined;
    const moments = new Float64Array(bytes);
    this.request.onPart?.(moments);
    piece.deliver(moments);
  }

  /** If Redis is away, the mailbox expires and workers drop the shards that have none. */
  private async cleanUp(): Promise<void> {
    const indices = [...this.pending.keys(), ...this.answered];
    const removal = (): Promise<unknown> =>
      Promise.all([this.mailbox.remove(), this.link.withdraw(this.id, indices)]);
    await this.link.ask(removal, AbortSignal.timeout(CLEANUP_MS)).catch(() => {});
  }

  private ask<Answer>(command: () => Promise<Answer>): Promise<Answer> {
    return this.link.ask(command, this.request.signal);
  }
}
