import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type IncomingMessage, request } from 'node:http';
import { ADMIN_TOKEN } from '../support/api.js';
import { createDatabase, query } from '../support/database.js';
import { installations, scratchFolder } from '../support/installations.js';
import { fetchMetrics, scrape } from '../support/metrics.js';
import { critical } from '../support/own-home.js';
import type { Program } from '../support/processes.js';
import { startRedis } from '../support/redis-server.js';
import { eventually } from '../support/waiting.js';

const install = installations();
const folder = scratchFolder();

function healthUrl({ stdout }: Program) {
  return /Health and metrics +(\S+)/.exec(stdout)![1]!;
}

/** Waits until /readyz says "ok", or gives this reason. The process must be live all the while. */
async function expectReadiness(url: string, expected: string) {
  await eventually(`${url} to say "${expected}"`, async () => {
    const answer = await fetch(`${url}/readyz`);
    const { status, detail }: any = await answer.json();
    return answer.ok ? status === expected : answer.status === 503 && detail.includes(expected);
  });
  expect((await fetch(`${url}/healthz`)).status).toBe(200);
}

it('follows the database, the queue and patchtide.yaml, also in a role without the API', async () => {
  const redis = await startRedis(folder);
  const url = await createDatabase();
  const name = new URL(url).pathname.slice(1);
  const alterDatabase = async (change: string) => {
    const server = process.env.PATCHTIDE_TEST_POSTGRES_URL!;
    await query(server, `ALTER DATABASE ${name} ${change}`);
    await query(server, 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1', [name]);
  };
  try {
    const installation = install({ DATABASE_URL: url, REDIS_URL: `redis://127.0.0.1:${redis.port}` });
    const [api, worker] = await Promise.all([
      installation.serve(['--role', 'api']).then((program) => program.api().url),
      installation.serve(['--role', 'worker'], { PATCHTIDE_HEALTH_PORT: '0' }).then(healthUrl),
    ]);
    await expectReadiness(worker, 'ok');
    const metrics = await scrape(worker);
    expect(metrics).toMatchObject({ patchtide_ready: 1, process_resident_memory_bytes: expect.any(Number) });
    expect(Object.keys(metrics).join()).toMatch(/patchtide_role_info{role="worker"/);
    expect(metrics).not.toHaveProperty('patchtide_outbox_jobs');
    expect((await fetchMetrics(worker, 'wrong')).status).toBe(401);
    expect((await fetch(`${worker}/metrics`)).status).toBe(200);
    expect((await fetch(`${worker}/metrics`, { headers: { via: '1.1 proxy' } })).status).toBe(401);
    expect((await fetch(`${worker}/api/v1/groups`)).status).toBe(404);

    writeFileSync(installation.home.file('patchtide.yaml'), 'executers: {}');
    await expectReadiness(worker, 'patchtide.yaml is not valid');
    await expectReadiness(api, 'ok');
    installation.home.declare({});

    await alterDatabase('SET default_transaction_read_only = on');
    await expectReadiness(worker, 'database is read-only');
    await alterDatabase('ALLOW_CONNECTIONS false');
    await expectReadiness(api, 'database cannot be reached');
    await alterDatabase('RESET default_transaction_read_only');
    await alterDatabase('ALLOW_CONNECTIONS true');
    await expectReadiness(api, 'ok');
    await expectReadiness(worker, 'ok');

    await redis.stop();
    await expectReadiness(worker, 'queue cannot be reached');
    expect(await scrape(api)).toMatchObject({ patchtide_ready: 0, patchtide_outbox_jobs: 0 });
  } finally {
    await redis.stop();
  }
});

it('goes first at SIGTERM, while a cycle and then an upload finish', async () => {
  const url = await createDatabase();
  const installation = install({ DATABASE_URL: url, PATCHTIDE_SHUTDOWN_SECONDS: '80' });
  const program = await installation.serve();
  const api = program.api();
  const group = await api.group({ executor: 'gated', policy: { thresholds: { severity: 1 } } });
  await group.upload(critical(1));
  await group.cycleIn('running');
  const headers = { authorization: `Bearer ${ADMIN_TOKEN}` };
  const upload = request(`${api.url}/api/v1/feeds/${await api.feed()}/documents`, {
    method: 'POST',
    headers,
  });
  const answered = once(upload, 'response') as Promise<[IncomingMessage]>;
  upload.write('[');

  program.child.kill('SIGTERM');
  await expectReadiness(api.url, 'stopping');
  expect(await group.story()).toEqual(['severity running']);
  installation.home.openGate(group);
  await group.cycleIn('succeeded');
  upload.end(`${JSON.stringify(critical(1)[0])}]`);
  expect((await answered)[0].statusCode).toBe(200);
  expect(await program.exited).toBe(0);
  expect(await query(url, 'SELECT FROM advisory')).toHaveLength(2);
  expect(program.stderr).not.toMatch(/"level":50/);
});
