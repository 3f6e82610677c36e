// A round's one key in Redis: a hash that holds its program, and its replies until they are
// collected. BullMQ's own results would stay in an event stream that every client has to read.
// Only the client makes the key, so a late reply cannot bring it back, and it expires if the client
// dies.
import type { RedisQueueBackend } from 'bullmq';
import { script } from './lua.js';
import type { Reply } from './wire.js';

/**
 * How long the key outlives a dead client. Each poll renews it, so it need only outlast a stall.
 */
const LEASE_MS = 60_000;

const opening = script(
  'pathwiseOpen',
  `
    redis.call('HSET', KEYS[1], 'program', ARGV[1])
    redis.call('PEXPIRE', KEYS[1], ${LEASE_MS})`,
);
const replying = script(
  'pathwiseReply',
  `
    if redis.call('EXISTS', KEYS[1]) == 1 then redis.call('HSET', KEYS[1], ARGV[1], ARGV[2]) end`,
);
const collecting = script(
  'pathwiseCollect',
  `
    if redis.call('PEXPIRE', KEYS[1], ${LEASE_MS}) == 0 then return false end
    local replies = {}
    for _, field in ipairs(redis.call('HKEYS', KEYS[1])) do
      if field ~= 'program' then
        table.insert(replies, { field, redis.call('HGET', KEYS[1], field) })
        redis.call('HDEL', KEYS[1], field)
      end
    end
    return replies`,
);

export class Mailbox {
  private readonly key: string;

  constructor(
    private readonly backend: RedisQueueBackend,
    round: string,
  ) {
    this.key = backend.toKey(`round:${round}`);
  }

  async open(program: string): Promise<void> {
    await opening(this.backend, this.key, program);
  }

  /** Null once the round has ended. */
  async program(): Promise<string | null> {
    return (await this.backend.client).hget(this.key, 'program');
  }

  async reply(index: number, reply: Reply): Promise<void> {
    await replying(this.backend, this.key, index, JSON.stringify(reply));
  }

  /** Takes the replies out and renews the lease. Null if the mailbox is not open. */
  collect(): Promise<[index: string, reply: string][] | null> {
    return collecting(this.backend, this.key);
  }

  async remove(): Promise<void> {
    await (await this.backend.client).del(this.key);
  }
}
