import { createRequire } from 'node:module';
import type * as BullMq from 'bullmq';
import { checkPeers } from '../../base/packages.js';

const RECONNECTION = {
  // BullMQ backs off to 20 s, which would outlast a job's patience with a restarting Redis.
  retryStrategy: (): number => 250,
  maxRetriesPerRequest: null,
  // ioredis keeps the process alive this long when it closes a connection that is already lost.
  disconnectTimeout: 100,
};

let loaded: typeof BullMq | undefined;

export function loadBullMq(): typeof BullMq {
  if (loaded) return loaded;
  checkPeers('pathwise/queue', { bullmq: 6, ioredis: 5 });
  const require = createRequire(import.meta.url);
  loaded = require('bullmq') as typeof BullMq;
  return loaded;
}

/** Fills in how to reconnect, unless the connection is a client of the caller's own. */
export function withReconnection(connection: BullMq.ConnectionOptions): BullMq.ConnectionOptions {
  return loadBullMq().isRedisInstance(connection) ? connection : { ...RECONNECTION, ...connection };
}

/** A refused connection to a name with several addresses has a code and no message. */
export function describeError(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return message || code || String(error);
}
