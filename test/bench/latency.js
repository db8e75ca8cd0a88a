// From a committed trigger to the executor's start, against bare BullMQ on the same back end.
// Usage: node test/bench/latency.js [postgres] [redis]   (Redis needs redis-server on the path)
import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createPostgresBackend, Queue, Worker } from 'bullmq';
import { withService } from './bench-service.js';
import { median, percentile, printMachine, printTable } from './figures.js';
import { advisory, packed, range } from './invented.js';

const WARM_UP_ROUNDS = 20;
const QUIET_ROUNDS = 40;
const BUSY_ROUNDS = 100;
const BULK_ADVISORIES = 20_000;
// Both queues are asleep when their next job comes, as they nearly always are in use.
const REST_MS = 20;
const GIVE_UP_MS = 60_000;

// PostgreSQL delivers a notification when its transaction commits.
const ANNOUNCE_COMMITS = `
  CREATE FUNCTION announce() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN PERFORM pg_notify('committed', TG_TABLE_NAME); RETURN NULL; END $$;
  CREATE TRIGGER announce AFTER INSERT ON cycle FOR EACH ROW EXECUTE FUNCTION announce();
  CREATE TRIGGER announce AFTER UPDATE OF revision ON feed FOR EACH ROW WHEN (NEW.name = 'live') EXECUTE FUNCTION announce();
  LISTEN committed`;

const events = new EventEmitter();
const announce = (name) => events.emit(name, performance.now());
const timeOf = async (name) => (await once(events, name, { signal: AbortSignal.timeout(GIVE_UP_MS) }))[0];

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

async function startRedis(folder) {
  const probe = createServer();
  const port = await listening(probe);
  await once(probe.close(), 'close');
  const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', ''], {
    cwd: folder,
  });
  await new Promise((resolve, reject) => {
    server.on('error', reject);
    server.stdout.on('data', (chunk) => String(chunk).includes('Ready to accept') && resolve());
  });
  return { server, port };
}

/** A group that fires at every advisory, and whose executor is a webhook to this process. */
async function setUp(service, port, env) {
  const secret = `whsec_${randomBytes(32).toString('base64')}`;
  const hook = { kind: 'webhook', url: `http://127.0.0.1:${port}/`, secret, completion: 'response' };
  const hostFile = { executors: { hook }, network: { allowHosts: [`127.0.0.1:${port}`] } };
  writeFileSync(join(service.home, 'patchtide.yaml'), JSON.stringify(hostFile), { mode: 0o600 });
  await service.serve(undefined, env);
  await service.database.query(ANNOUNCE_COMMITS);
  service.database.on('notification', ({ payload }) => announce(payload));
  await service.call('POST', '/groups', {
    name: 'eager',
    feeds: [await service.addFeed('live')],
    costs: { setup: 4000, disruption: 400 },
    policy: { kind: 'patch', thresholds: { count: 1 } },
    executor: 'hook',
  });
}

async function fire(service, number) {
  const times = Promise.all(['feed', 'cycle', 'executor'].map(timeOf));
  await service.upload('live', packed([advisory(0, number, Date.now())]));
  const [advisoryAt, triggerAt, startedAt] = await times;
  while (await service.value('SELECT count(*)::int FROM cycle WHERE finished_at IS NULL'))
    await sleep(REST_MS);
  await service.settled();
  return { trigger: startedAt - triggerAt, advisory: startedAt - advisoryAt };
}

async function bareMs(queue) {
  await sleep(REST_MS);
  const started = timeOf('job');
  const addedAt = performance.now();
  await queue.add('bare', {}, { removeOnComplete: true });
  return (await started) - addedAt;
}

async function duringBulkLoads(service, work) {
  const file = packed(range(BULK_ADVISORIES).map((number) => advisory(1, number, 1e12)));
  let isDone = false;
  const working = work().finally(() => (isDone = true));
  for (let load = 0; !isDone; load++) await service.upload(await service.addFeed(`bulk-${load}`), file);
  return working;
}

async function measure(service, queue) {
  const rounds = [];
  for (const number of range(WARM_UP_ROUNDS + QUIET_ROUNDS))
    rounds.push({ bare: await bareMs(queue), ...(await fire(service, number)) });
  const busy = [];
  await duringBulkLoads(service, async () => {
    for (const number of range(BUSY_ROUNDS, rounds.length)) busy.push(await fire(service, number));
  });

  const quietMs = (name) => median(rounds.slice(WARM_UP_ROUNDS).map((round) => round[name]));
  return ['trigger', 'advisory'].map((from) => ({
    'From the commit of': `the ${from}`,
    'Median, ms': quietMs(from),
    'Bare BullMQ, ms': quietMs('bare'),
    Ratio: quietMs(from) / quietMs('bare'),
    'p99 in a bulk load, ms': percentile(
      busy.map((round) => round[from]),
      0.99,
    ),
  }));
}

async function onBackEnd(service, name, port) {
  const redis = name === 'redis' ? await startRedis(service.home) : null;
  try {
    await setUp(service, port, redis ? { REDIS_URL: `redis://127.0.0.1:${redis.port}` } : {});
    const bare = redis
      ? [{ connection: { host: '127.0.0.1', port: redis.port } }]
      : [{ connection: { connectionString: service.postgres.url } }, createPostgresBackend];
    const [queue, worker] = [
      new Queue('bare', ...bare),
      new Worker('bare', async () => announce('job'), ...bare),
    ];
    return await measure(service, queue).finally(() => Promise.all([queue.close(), worker.close()]));
  } finally {
    await service.stopServing();
    redis?.server.kill();
  }
}

const receiver = createServer((request, response) => {
  announce('executor');
  request.resume().on('end', () => response.end());
});
const port = await listening(receiver);
const rows = [];
for (const name of process.argv.length > 2 ? process.argv.slice(2) : ['postgres', 'redis']) {
  try {
    const figures = await withService((service) => onBackEnd(service, name, port));
    rows.push(...figures.map((row) => ({ Queue: name, ...row })));
  } catch (error) {
    if (error.path !== 'redis-server') throw error;
    console.log('\nRedis was not measured: redis-server is not on the path.');
  }
}
receiver.close();
if (rows.length > 0) printTable("To the executor's start", rows);
printMachine();
