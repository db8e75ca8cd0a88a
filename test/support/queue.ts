import { createPostgresBackend, type Job, Queue, Worker } from 'bullmq';
import { Redis } from 'ioredis';
import { redisUrl } from './database.js';
import type { RunningService } from './running-service.js';

/** Gives `work` the last arguments of BullMQ's constructors that reach the service's queues. */
async function reach<Result>(world: RunningService, work: (options: any, backend?: any) => Promise<Result>) {
  const url = redisUrl();
  if (!url) return work({ connection: world.databaseUrl }, createPostgresBackend);
  const [{ id }] = await world.sql('SELECT id FROM installation');
  const redis = new Redis(url, { maxRetriesPerRequest: null });
  return work({ connection: redis, prefix: `bull:patchtide-${id}` }).finally(() => {
    redis.disconnect();
  });
}

/** Looks at one of the service's queues with BullMQ alone, as an administrator would. */
export function inspectQueue<Result>(
  world: RunningService,
  name: string,
  look: (queue: Queue) => Promise<Result>,
) {
  return reach(world, (options, backend) => {
    const queue = new Queue(name, options, backend);
    return look(queue).finally(() => queue.close());
  });
}

/** Takes the next job, if any, as a worker would that then dies with its clock a day ahead. Resolves to its id. */
export function takeJobAndDie(world: RunningService, name: string) {
  return reach(world, async (options, backend) => {
    const worker = new Worker(name, null, { ...options, lockDuration: 86_400_000 }, backend);
    const job = await worker.getNextJob('dead', { block: false }).finally(() => worker.close(true));
    return (job as Job | undefined)?.id;
  });
}
