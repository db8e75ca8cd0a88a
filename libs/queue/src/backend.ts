import { createPostgresBackend, DEFAULT_SCHEMA, type Processor, Queue, runMigrations, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { messageOf, Refusal } from '#libs/errors';
import type { Log } from '#libs/log';
import { openPool } from '#libs/store';
import { readInfo } from './redis-facts.js';

/** Where BullMQ keeps its jobs. */
export interface Backend {
  queue(name: string): Queue;
  worker(name: string, processor: Processor, concurrency: number): Worker;
  close(): Promise<void>;
}

// A new job wakes its consumer, and the sweep replaces a dead process's decisions and cycles, so an idle consumer
// seldom needs to look. Only a dead process's poll waits for the stalled check.
const PACE = { drainDelay: 30, stalledInterval: 30_000, lockDuration: 10_000, runRetryDelay: 2000 };
// Each of the four queues' consumers keeps one to listen on.
const POOL_SIZE = 8;

export async function postgresBackend(url: string, log: Log): Promise<Backend> {
  // One pool for all queues, or a few processes would use up the server's connections.
  const connection = openPool(url, log, {
    name: 'patchtide-queue',
    size: POOL_SIZE,
    settings: { search_path: DEFAULT_SCHEMA },
  });
  try {
    const client = await connection.connect();
    await runMigrations(client).finally(() => {
      client.release();
    });
  } catch (error) {
    await connection.end();
    throw error;
  }

  // The classes are the same on both back ends; only their type parameters differ.
  return {
    queue: (name) => new Queue(name, { connection }, createPostgresBackend) as unknown as Queue,
    worker: (name, processor, concurrency) =>
      new Worker(
        name,
        processor,
        { ...PACE, connection, concurrency },
        createPostgresBackend,
      ) as unknown as Worker,
    close: () => connection.end(),
  };
}

export async function redisBackend(url: string, installationId: string, log: Log): Promise<Backend> {
  // A producer fails at once while Redis is away, since the outbox keeps the job. A consumer waits.
  const producer = new Redis(url, { lazyConnect: true, enableOfflineQueue: false, commandTimeout: 5000 });
  const consumer = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null });
  const close = (): Promise<void> => {
    producer.disconnect();
    consumer.disconnect();
    return Promise.resolve();
  };

  let cause: unknown;
  for (const client of [producer, consumer]) client.on('error', (error) => (cause = error));
  try {
    await producer.connect();
    const policy = (await readInfo(producer)).get('maxmemory_policy');
    if (policy && policy !== 'noeviction')
      log.warn('Redis may evict jobs, which delays cycles: set maxmemory-policy to noeviction', { policy });
  } catch (error) {
    await close();
    throw new Refusal('unavailable', `Cannot use Redis (see REDIS_URL): ${messageOf(cause ?? error)}`);
  }

  const prefix = `bull:patchtide-${installationId}`;
  return {
    queue: (name) => new Queue(name, { connection: producer, prefix }),
    worker: (name, processor, concurrency) =>
      new Worker(name, processor, { ...PACE, connection: consumer, prefix, concurrency }),
    close,
  };
}
