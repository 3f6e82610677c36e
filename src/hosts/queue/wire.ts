// What crosses Redis. Arrays travel as their bytes, since JSON loses NaN, the infinities and -0.
import { createHash } from 'node:crypto';
import * as v from 'valibot';
import { list, nonNegative, oneOf, record, whole } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import type { Program } from '../../program/compile.js';

const text = v.string('a string');
const index = whole(0, Number.MAX_SAFE_INTEGER);

/** `fused` is any instruction set with fused multiply-add. */
const arithmeticSchema = oneOf('fused', 'baseline', 'reference');

/** The same in every release, so that a worker can tell any client why it refuses. */
export const envelopeSchema = v.object(
  { round: v.pipe(text, v.uuid('a UUID')), index, build: text },
  'round index build',
);

export const shardSchema = record({
  ...envelopeSchema.entries,
  arithmetic: arithmeticSchema,
  /** The digest of the sources of the client's addon. The reference engine has none. */
  sources: text,
  /** The digest of what the client itself gets from the program on one tile. */
  proof: text,
  /** The hash of the program, which itself is sent only once a round. */
  digest: text,
  batch: record({
    seed: index,
    stream: whole(0, 2 ** 32 - 1),
    replicates: whole(1, 4096),
    first: index,
    count: whole(1, 2 ** 42),
    precision: v.optional(oneOf('single', 'shadow', 'coarse')),
  }),
});

const replySchema = v.union(
  [record({ moments: text }), record({ refusal: text }), record({ limit: text })],
  'moments, a refusal or a limit',
);

const programSchema = record({
  code: text,
  data: text,
  groups: list(whole(-(2 ** 22), 256), 0, 2 ** 21),
  registers: whole(0, 2 ** 16),
  cost: nonNegative,
});

export type Arithmetic = v.InferOutput<typeof arithmeticSchema>;
export type Shard = v.InferOutput<typeof shardSchema>;
/** How the client computes, which a worker must match. */
export type Numerics = Pick<Shard, 'arithmetic' | 'sources' | 'proof'>;
/** Another worker may run what one refuses, but a limit of the engine holds for them all. */
export type Reply = v.InferOutput<typeof replySchema>;

export function digestOf(content: string): string {
  return createHash('sha256').update(content).digest('hex');
}

export function encodeArray({ buffer, byteOffset, byteLength }: Int32Array | Float64Array): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString('base64');
}

/** A copy, since a Buffer may start anywhere in a pool and a typed array must be aligned. */
export function decodeBytes(encoded: string): ArrayBuffer {
  return new Uint8Array(Buffer.from(encoded, 'base64')).buffer;
}

/** For divisible programs, which have neither input nor tables. */
export function encodeProgram({ code, data, groups, registers, cost }: Program): string {
  const arrays = { code: encodeArray(code), data: encodeArray(data), groups: [...groups] };
  return JSON.stringify({ ...arrays, registers, cost });
}

export function decodeProgram(encoded: string): Program {
  const { code, data, groups, ...sizes } = parse(programSchema, JSON.parse(encoded), 'program');
  return {
    code: new Int32Array(decodeBytes(code)),
    data: new Float64Array(decodeBytes(data)),
    groups: Int32Array.from(groups),
    ...sizes,
    inputColumns: 0,
    tables: 0,
    tableWidth: 0,
  };
}

export function decodeReply(encoded: string): Reply {
  return parse(replySchema, JSON.parse(encoded), 'reply');
}
