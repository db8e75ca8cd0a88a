import { Redis } from 'ioredis';
import { messageOf } from '#libs/errors';

export async function readInfo(redis: Redis): Promise<Map<string, string>> {
  const fields = (await redis.info()).matchAll(/^(\w+):(\S+)/gm);
  return new Map([...fields].map(([, name = '', value = '']) => [name, value]));
}

/** The fields of INFO, over a connection of its own that does not retry. */
export async function askRedis(url: string, withinMs: number): Promise<Map<string, string>> {
  const redis = new Redis(url, {
    lazyConnect: true,
    retryStrategy: () => null,
    connectTimeout: withinMs,
    commandTimeout: withinMs,
  });
  let cause: unknown;
  redis.on('error', (error) => (cause = error));
  try {
    await redis.connect();
    return await readInfo(redis);
  } catch (error) {
    throw new Error(`Cannot use Redis (see REDIS_URL): ${messageOf(cause ?? error)}`, { cause: error });
  } finally {
    redis.disconnect();
  }
}
