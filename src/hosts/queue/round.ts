// One batch on the cluster. The client alone knows what is still owed, and posts it again whenever
// the replies dry up. Redis and the workers may therefore lose or repeat anything.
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
  type Arithmetic,
  decodeBytes,
  decodeReply,
  digestOf,
  encodeProgram,
  type Shard,
} from './wire.js';

/** Of one core: enough to hide the trip through Redis, and little to lose or to wait behind. */
const SHARD_NANOSECONDS = { least: 10e6, most: 500e6 };
/** A shard computes for at least this long for each number that it sends back. */
const NANOSECONDS_PER_NUMBER = 2000;
/** Workers stand idle for about one shard at the end of a round. */
const SHARDS_PER_WORKER = 32;
const POSTED_PER_WORKER = 8;
const POLL_MS = { least: 1, most: 16 };
const REVIEW_MS = 1000;
const TIDY_MS = 1000;

export interface Order {
  program: Program;
  batch: Batch;
  arithmetic: Arithmetic;
  /** Roughly, of one core for the whole batch. */
  nanoseconds: number;
  signal: AbortSignal;
  onPart?: (moments: Float64Array) => void;
}

export class Round {
  private readonly link: Link;
  private readonly order: Order;
  private readonly id = randomUUID();
  private readonly mailbox: Mailbox;
  private readonly program: string;
  private readonly digest: string;
  private readonly replyLength: number;
  private readonly owed = new Map<number, Piece>();
  /** Those in the latest replies, which their workers may not have struck off the queue yet. */
  private answered: number[] = [];
  private posted = 0;
  private urgent = false;
  private lastAnswer = performance.now();
  /** The reason for the latest refusal, and the time of the first since an answer. */
  private refusal: { reason: string; since: number } | undefined;
  private moments: Float64Array | undefined;

  constructor(link: Link, order: Order) {
    this.link = link;
    this.order = order;
    this.mailbox = link.mailbox(this.id);
    this.program = encodeProgram(order.program);
    this.digest = digestOf(this.program);
    this.replyLength = recordLength(order.program.groups) * order.batch.replicates;
  }

  async run(): Promise<Float64Array> {
    let workers = await this.link.workers(this.order.signal);
    const pieces = this.cutFor(workers);
    let reviewed = performance.now();
    try {
      await this.ask(() => this.mailbox.open(this.program));
      for (let pause = POLL_MS.least; !this.moments; ) {
        await this.post(this.take(pieces, POSTED_PER_WORKER * workers - this.owed.size));
        if (performance.now() - reviewed > REVIEW_MS) {
          if (this.lastAnswer < reviewed) await this.postAgain();
          workers = await this.link.workers(this.order.signal);
          reviewed = performance.now();
        }
        await sleep(pause);
        await this.collect();
        pause = Math.min(2 * pause, POLL_MS.most);
      }
      return this.moments;
    } finally {
      await this.tidy();
    }
  }

  private cutFor(workers: number): Iterator<Piece, void> {
    const { program, batch, nanoseconds } = this.order;
    const share = nanoseconds / (SHARDS_PER_WORKER * workers);
    const least = Math.max(SHARD_NANOSECONDS.least, NANOSECONDS_PER_NUMBER * this.replyLength);
    const size = Math.max(least, Math.min(share, SHARD_NANOSECONDS.most));
    // Short rounds go to the front of the queue, so that they do not wait for long ones.
    this.urgent = share < SHARD_NANOSECONDS.least;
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
      this.owed.set(this.posted, next.value);
      taken.push([this.posted++, next.value]);
    }
    return taken;
  }

  private async post(pieces: readonly [number, Piece][]): Promise<void> {
    if (pieces.length === 0) return;
    const { id: round, digest } = this;
    const { arithmetic } = this.order;
    const shards = pieces.map(
      ([index, { batch }]): Shard => ({ round, index, build: BUILD, arithmetic, digest, batch }),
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
    await this.post([...this.owed]);
  }

  private async collect(): Promise<void> {
    const replies = await this.ask(() => this.mailbox.collect());
    if (!replies) return this.ask(() => this.mailbox.open(this.program));
    if (replies.length > 0) this.answered = [];
    for (const [index, reply] of replies) this.receive(Number(index), reply);
  }

  private receive(index: number, encoded: string): void {
    const piece = this.owed.get(index);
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
    this.owed.delete(index);
    this.answered.push(index);
    this.lastAnswer = performance.now();
    this.refusal = undefined;
    const moments = new Float64Array(bytes);
    this.order.onPart?.(moments);
    piece.deliver(moments);
  }

  /** If Redis is away, the mailbox expires and workers drop the shards that have none. */
  private async tidy(): Promise<void> {
    const shards = [...this.owed.keys(), ...this.answered].map((index) => ({
      round: this.id,
      index,
    }));
    const removal = (): Promise<unknown> =>
      Promise.all([this.mailbox.remove(), this.link.withdraw(shards)]);
    await this.link.ask(removal, AbortSignal.timeout(TIDY_MS)).catch(() => {});
  }

  private ask<Answer>(request: () => Promise<Answer>): Promise<Answer> {
    return this.link.ask(request, this.order.signal);
  }
}
