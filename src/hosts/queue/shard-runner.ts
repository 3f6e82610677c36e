// What a worker does with one shard: check it, compute it, and reply.
import { setTimeout as sleep } from 'node:timers/promises';
import type { RedisQueueBackend } from 'bullmq';
import { PathwiseError } from '../../base/errors.js';
import { parse } from '../../base/parse.js';
import type { Program } from '../../program/compile.js';
import { describeError } from './faults.js';
import { Mailbox } from './mailbox.js';
import { checkBuild, checkProof, engineFor } from './numerics.js';
import {
  decodeProgram,
  digestOf,
  encodeArray,
  envelopeSchema,
  type Reply,
  shardSchema,
} from './wire.js';

/** So that a few jobs at once each fetch their program only once, in bounded memory. */
const CACHED_PROGRAMS = 8;
/** Refusing is quick, so without a pause this worker would take every shard from the others. */
const REFUSAL_PAUSE_MS = 250;

export class ShardRunner {
  private readonly programs = new Map<string, Program>();
  private idle: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly threads: number | undefined,
    private readonly report: (error: unknown) => void,
  ) {}

  async answer(backend: RedisQueueBackend, data: unknown, signal?: AbortSignal): Promise<void> {
    const { round, index, build } = parse(envelopeSchema, data, 'shard');
    const mailbox = new Mailbox(backend, round);
    const reply = await this.compute(mailbox, build, data, signal).catch((error) =>
      signal?.aborted ? undefined : this.failureReply(error),
    );
    if (reply) await mailbox.reply(index, reply);
  }

  private async compute(
    mailbox: Mailbox,
    build: string,
    data: unknown,
    signal?: AbortSignal,
  ): Promise<Reply | undefined> {
    checkBuild(build);
    const { arithmetic, sources, digest, proof, batch } = parse(shardSchema, data, 'shard');
    const engine = engineFor(arithmetic, sources, this.threads);
    const program = this.programs.get(digest) ?? (await this.fetch(mailbox, digest));
    if (!program) return undefined;
    await checkProof(engine, arithmetic, program, proof);
    // One at a time, since `threads` bounds a batch and not the process.
    const outcome = this.idle.then(() => engine.run(program, batch, signal));
    this.idle = outcome.catch(() => {});
    return { moments: encodeArray((await outcome).moments) };
  }

  private async fetch(mailbox: Mailbox, digest: string): Promise<Program | undefined> {
    const encoded = await mailbox.program();
    if (encoded === null) return undefined;
    if (digestOf(encoded) !== digest) throw new Error('the program does not match its digest');
    const program = decodeProgram(encoded);
    this.programs.set(digest, program);
    const [oldest] = this.programs.keys();
    if (this.programs.size > CACHED_PROGRAMS) this.programs.delete(oldest);
    return program;
  }

  private async failureReply(error: unknown): Promise<Reply> {
    if (error instanceof PathwiseError && error.code === 'LIMIT') return { limit: error.message };
    const refusal = describeError(error);
    this.report(new PathwiseError('UNSUPPORTED', `A shard was refused: ${refusal}`));
    await sleep(REFUSAL_PAUSE_MS);
    return { refusal };
  }
}
