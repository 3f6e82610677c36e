// From a caller's `connection` and `name` to what BullMQ is given. No error here quotes the
// connection, which may hold a password.
import type { ConnectionOptions, QueueOptions } from 'bullmq';
import { invalid } from '../../base/errors.js';
import { loadBullMq } from './bullmq.js';

const FIELD = 'options.connection';

/**
 * A connection needs one of these. Otherwise, as when an environment variable is unset, ioredis
 * would quietly try the local port.
 */
const ADDRESS_KEYS = ['url', 'host', 'port', 'path', 'sentinels', 'duplicate'];

const RECONNECTION = {
  // BullMQ backs off to 20 s, which would outlast a job's patience with a restarting Redis.
  retryStrategy: (): number => 250,
  maxRetriesPerRequest: null,
  // After a failover, the same name leads to the new primary.
  reconnectOnError: ({ message }: Error): boolean => message.includes('READONLY'),
  // ioredis keeps the process alive this long when it closes a connection that is already lost.
  disconnectTimeout: 100,
};

type Settings = Pick<QueueOptions, 'connection' | 'prefix' | 'skipVersionCheck'>;

interface Address {
  url?: string;
  keyPrefix?: string;
}

/** An unescaped / or # in a password ends the host early, and makes a host of the credentials. */
function isSoundUrl(url: string): boolean {
  if (!url.includes('://')) return true;
  return URL.canParse(url) && !(new URL(url).pathname + new URL(url).hash).includes('@');
}

export function checkConnection(connection: unknown): ConnectionOptions {
  const given = Object(connection);
  if (!ADDRESS_KEYS.some((key) => given[key])) {
    throw invalid(FIELD, 'must be an object such as { host, port } or { url }, or a Redis client');
  }
  if (given.url && (typeof given.url !== 'string' || !isSoundUrl(given.url))) {
    const example = 'redis://host:6379, with any password in it percent-encoded';
    throw invalid(`${FIELD}.url`, `must be a URL such as ${example}`);
  }
  if (typeof given.host === 'string' && /[/@=]/.test(given.host)) {
    throw invalid(`${FIELD}.host`, 'must be a host alone: give a URL as { url }');
  }
  if (given.options?.keyPrefix || given.options?.redisOptions?.keyPrefix) {
    const advice = 'give its settings as the connection instead, or use options.name';
    throw invalid(FIELD, `must not be a client with a keyPrefix: ${advice}`);
  }
  return given;
}

/** ioredis would put `keyPrefix` before the keys that it sees, but not those made inside scripts. */
function takeKeyPrefix({ keyPrefix = '', ...address }: Address): [string, Address] {
  const url = address.url?.includes('://') ? new URL(address.url) : undefined;
  const inUrl = url?.searchParams.get('keyPrefix');
  if (!url || !inUrl) return [keyPrefix, address];
  url.searchParams.delete('keyPrefix');
  return [inUrl, { ...address, url: url.href }];
}

/**
 * BullMQ's name and options for a queue. Its keys are `bull:NAME:{NAME}:…`, and the braces keep them
 * in one slot of a Redis Cluster, as its scripts need.
 */
export function queueSettings(given: ConnectionOptions, name: string): [string, Settings] {
  const isClient = loadBullMq().isRedisInstance(given);
  const [keyPrefix, address] = isClient ? [''] : takeKeyPrefix(given as Address);
  return [
    `{${name}}`,
    {
      connection: isClient ? given : { ...RECONNECTION, ...address },
      prefix: `${keyPrefix}bull:${name}`,
      // The check needs INFO, which many users may not run.
      skipVersionCheck: true,
    },
  ];
}
