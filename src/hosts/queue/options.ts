import type { ConnectionOptions } from 'bullmq';
import * as v from 'valibot';
import { record, whole } from '../../base/fields.js';
import { parse } from '../../base/parse.js';
import { checkConnection } from './connection.js';

interface QueueOptions {
  /** BullMQ's: `{ host, port, … }`, `{ url }` or a client. There is no default. */
  connection: ConnectionOptions;
  /** The queue that clients and their workers share. Default: `pathwise`. */
  name?: string;
}

export interface ClusterOptions extends QueueOptions {
  /** How long a job waits for Redis, or for a worker that can run it. Default: 10,000. */
  timeoutMs?: number;
}

export interface WorkerOptions extends QueueOptions {
  /** Default: the cores this process may use. */
  threads?: number;
  /** Called for lost connections and refused shards. Default: a process warning. */
  onError?: (error: Error) => void;
}

const NAME = 'a name without a colon';

const queueFields = {
  connection: v.pipe(v.unknown(), v.transform(checkConnection)),
  name: v.optional(v.pipe(v.string(NAME), v.regex(/^[^:]+$/, NAME)), 'pathwise'),
};

const clusterSchema = record({
  ...queueFields,
  timeoutMs: v.optional(whole(1, 2 ** 31 - 1), 10_000),
});

const workerSchema = record({
  ...queueFields,
  threads: v.optional(whole(1, 1024)),
  onError: v.optional(v.function('a function')),
});

export function parseClusterOptions(options: unknown = {}): Required<ClusterOptions> {
  return parse(clusterSchema, options, 'options');
}

export function parseWorkerOptions(options: unknown = {}): WorkerOptions & { name: string } {
  return parse(workerSchema, options, 'options');
}
