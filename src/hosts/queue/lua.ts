import type { RedisClient, RedisQueueBackend } from 'bullmq';

type Script = <Result>(
  backend: RedisQueueBackend,
  key: string,
  ...values: unknown[]
) => Promise<Result>;

/** A Lua script on one key, which is sent once to each connection and then called by its hash. */
export function script(name: string, lua: string): Script {
  const prepared = new WeakSet<RedisClient>();
  return async (backend, key, ...values) => {
    const client = await backend.client;
    if (!prepared.has(client)) client.defineCommand(name, { numberOfKeys: 1, lua });
    prepared.add(client);
    return client.runCommand(name, [key, ...values]);
  };
}
