import { randomUUID } from 'node:crypto';
import { createPostgresBackend, Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { Log } from '#libs/log';
import { createDatabase, query, redisUrl } from '../../../test/support/database.js';
import { eventually } from '../../../test/support/waiting.js';
import { Queues } from './queues.js';

const log = new Log('silent');
const installationId = randomUUID();
let databaseUrl: string;
let queues: Queues;

beforeAll(async () => {
  databaseUrl = await createDatabase();
});
afterEach(() => queues.close());

it('consumes although PostgreSQL failed the consumer at its start', async () => {
  queues = await Queues.open({ databaseUrl, redisUrl: undefined, installationId }, log);
  const warn = jest.spyOn(log, 'warn');
  const taken: object[] = [];
  await query(databaseUrl, 'ALTER SCHEMA bullmq RENAME TO away');
  const consumer = queues.consume('control', 1, (data) => Promise.resolve(void taken.push(data)));
  await eventually('the failure', () => warn.mock.calls.length > 0);
  await query(databaseUrl, 'ALTER SCHEMA away RENAME TO bullmq');

  await queues.add({ queue: 'control', data: { groupId: 1 } }, new Date());
  await eventually('the job', () => taken.length > 0);
  expect(taken).toEqual([{ groupId: 1 }]);
  await consumer.close();
});

it('mends a schedule whose next run a fast clock has dated', async () => {
  const url = redisUrl();
  queues = await Queues.open({ databaseUrl, redisUrl: url, installationId }, log);
  const redis = url ? new Redis(url) : null;
  const queue = redis
    ? new Queue('feed-sync', { connection: redis, prefix: `bull:patchtide-${installationId}` })
    : new Queue('feed-sync', { connection: databaseUrl }, createPostgresBackend);
  const data = { feedId: 1 };
  await queue.upsertJobScheduler('feed-1', { every: 500, startDate: Date.now() + 86_400_000 }, { data });
  await queue.close();
  redis?.disconnect();

  const taken: object[] = [];
  const consumer = queues.consume('feed-sync', 1, (job) => Promise.resolve(void taken.push(job)));
  await eventually('two runs', async () => {
    await queues.setSchedules('feed-sync', [{ id: 'feed-1', everyMs: 500, delayMs: 0, data }]);
    return taken.length >= 2;
  });
  expect(taken[0]).toEqual(data);
  await consumer.close();
});
