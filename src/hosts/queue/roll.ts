// The roll of a queue's live workers: for each, a field of the queue's `meta` hash with the time, on
// Redis's own clock, at which it lapses. Redis's list of clients would need an administrator's
// rights, and holds a frozen or vanished machine for minutes.
import type { RedisQueueBackend } from 'bullmq';
import { script } from './lua.js';

export const SIGN_EVERY_MS = 1000;
/** A worker that has missed three turns is gone. */
const LAPSE_MS = 3 * SIGN_EVERY_MS;

const NOW = `
  local time = redis.call('TIME')
  local now = time[1] * 1000 + math.floor(time[2] / 1000)`;

const signing = script(
  'pathwiseSign',
  `${NOW}
  redis.call('HSET', KEYS[1], 'worker:' .. ARGV[1], now + ${LAPSE_MS})`,
);

// It writes first, so that a Redis that is full or read-only says so, and does not just seem empty.
const counting = script(
  'pathwiseCount',
  `${NOW}
  redis.call('HSET', KEYS[1], 'counted', now)
  local count = 0
  for _, field in ipairs(redis.call('HKEYS', KEYS[1])) do
    if field:sub(1, 7) == 'worker:' then
      if tonumber(redis.call('HGET', KEYS[1], field)) > now then count = count + 1
      else redis.call('HDEL', KEYS[1], field) end
    end
  end
  return count`,
);

export function sign(backend: RedisQueueBackend, worker: string): Promise<void> {
  return signing(backend, backend.toKey('meta'), worker);
}

export async function signOff(backend: RedisQueueBackend, worker: string): Promise<void> {
  await (await backend.client).hdel(backend.toKey('meta'), `worker:${worker}`);
}

export function countWorkers(backend: RedisQueueBackend): Promise<number> {
  return counting(backend, backend.toKey('meta'));
}
