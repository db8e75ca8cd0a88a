// Runs what the files in deploy/ describe, as plain processes. Only paths, ports and addresses are replaced.
import { generateKeyPairSync } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { Config } from '#libs/config';
import { ADMIN_TOKEN } from '../support/api.js';
import { createDatabase } from '../support/database.js';
import { scratchFolder, stopPostgresIn } from '../support/installations.js';
import { scrape } from '../support/metrics.js';
import { critical } from '../support/own-home.js';
import { patchtide, Program } from '../support/processes.js';
import { freePort, startRedis } from '../support/redis-server.js';
import { eventually } from '../support/waiting.js';
import { compose, type Described, image, kubernetes, systemd } from './topologies.js';

const PATH_VARIABLES = ['PATCHTIDE_HOME', 'PATCHTIDE_CONFIG_FILE', 'PATCHTIDE_AUDIT_KEY_FILE'];
const volumes = scratchFolder();
const cleanUps: (() => Promise<unknown>)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

function put(volume: string, name: string, content: string | Buffer) {
  mkdirSync(join(volumes, volume), { recursive: true });
  writeFileSync(join(volumes, volume, name), content);
}

/** An executor that notes its runs, and a folder feed, so that every role has work. */
function declare(volume: string) {
  const runs = join(volumes, volume, 'runs');
  const executors = { record: { kind: 'command', run: ['/bin/sh', '-c', `cat >> "${runs}"`] } };
  put(volume, 'patchtide.yaml', JSON.stringify({ executors, folders: { drop: 'drop' } }));
  put(`${volume}/drop`, 'advisories.json', JSON.stringify(critical(2)));
  return runs;
}

async function start(
  { args, environment: given, mounts, probes, killAfterSeconds }: Described,
  addresses = {},
) {
  const config = new Config(given);
  expect(killAfterSeconds * 1000).toBeGreaterThanOrEqual(config.shutdownGraceMs + 60_000);
  const ports = { [config.port]: await freePort(), [config.healthPort ?? 0]: await freePort() };
  const environment: Record<string, string> = { ...given, ...addresses, PATCHTIDE_HOST: '127.0.0.1' };
  environment.PATCHTIDE_PORT = String(ports[config.port]);
  if (config.healthPort) environment.PATCHTIDE_HEALTH_PORT = String(ports[config.healthPort]);
  for (const name of PATH_VARIABLES.filter((one) => one in given)) {
    const point = Object.keys(mounts).find((one) => `${given[name]}/`.startsWith(`${one}/`));
    if (!point) throw new Error(`${name} is on no volume`);
    environment[name] = given[name]!.replace(point, join(volumes, mounts[point]!));
  }

  const program = new Program(args, environment);
  cleanUps.push(() => program.kill().then(() => stopPostgresIn(environment.PATCHTIDE_HOME!)));
  await program.ready();
  const urls = probes.map((url) => url.replace(/(?<=1:)\d+/, (port) => String(ports[Number(port)])));
  for (const url of urls) expect([url, (await fetch(url)).status]).toEqual([url, 200]);
  return { program, environment, origin: new URL(urls[0]!).origin };
}

async function expectToPatchOnce(
  started: Awaited<ReturnType<typeof start>>[],
  runs: string,
  roles: string[],
) {
  const { program, environment } = started.find(({ program }) => program.stdout.includes('listening'))!;
  const token =
    environment.PATCHTIDE_ADMIN_TOKEN ?? readFileSync(`${environment.PATCHTIDE_HOME}/admin-token`, 'utf8');
  const api = program.api(token.trim());
  await api.post('/feeds', { name: 'drop', kind: 'folder', folder: 'drop' });
  const group = await api.group({
    feeds: ['drop'],
    executor: 'record',
    policy: { thresholds: { severity: 1 } },
  });
  await group.cycleIn('succeeded');
  await eventually('a checkpoint', async () => (await api.get('/audit/verification')).checkpoint);
  // As `docker compose exec` or `kubectl exec` would run it.
  expect((await patchtide(['status'], environment)).stdout).toContain(group.name);

  const { token: monitor } = await api.post('/tokens', { name: 'prometheus', role: 'monitor' });
  const series = (await Promise.all(started.map(({ origin }) => scrape(origin, monitor)))).flatMap(
    Object.keys,
  );
  expect(series.flatMap((one) => /^patchtide_role_info{role="(\w+)"/.exec(one)?.[1] ?? []).sort()).toEqual(
    roles,
  );
  const publicKey = await api.get('/audit/public-key');

  for (const { program } of started) program.child.kill('SIGTERM');
  expect(await Promise.all(started.map(({ program }) => program.exited))).toEqual(started.map(() => 0));
  expect(readFileSync(runs, 'utf8').trim().split('\n')).toHaveLength(1);
  return publicKey;
}

const ONE_OF_EACH = ['api', 'controller', 'ingest', 'worker'];

it('the image starts patchtide, and not as root', () => {
  expect(image().entryPoint.at(-1)).toBe('patchtide');
  expect(image().user).toMatch(/^[1-9]\d*:[1-9]\d*$/);
});

it('compose: four processes on PostgreSQL and on a Redis that keeps its jobs', async () => {
  const { processes, postgres, redis } = compose({
    POSTGRES_PASSWORD: 'for-postgres',
    REDIS_PASSWORD: 'for-redis',
  });
  const { POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB } = postgres.environment;
  const { DATABASE_URL, REDIS_URL } = processes[0]!.environment;
  expect(DATABASE_URL).toBe(
    `postgresql://${POSTGRES_USER}:${POSTGRES_PASSWORD}@postgres:5432/${POSTGRES_DB}`,
  );

  const server = await startRedis(volumes, redis.command.slice(1));
  cleanUps.push(() => server.stop());
  const addresses = {
    DATABASE_URL: await createDatabase(),
    REDIS_URL: REDIS_URL!.replace('@redis:6379', `@127.0.0.1:${server.port}`),
  };
  const client = new Redis(addresses.REDIS_URL);
  expect(await client.info().finally(() => client.quit())).toMatch(
    /maxmemory_policy:noeviction[^]*aof_enabled:1/,
  );

  const runs = declare('./config');
  await expectToPatchOnce(
    await Promise.all(processes.map((one) => start(one, addresses))),
    runs,
    ONE_OF_EACH,
  );
});

it('Kubernetes: every replica of every deployment, each with a home of its own', async () => {
  const { publicKey, privateKey } = generateKeyPairSync('ed25519');
  put('patchtide-audit-key', 'audit-key.pem', privateKey.export({ format: 'pem', type: 'pkcs8' }));
  const runs = declare('patchtide-config');
  const processes = kubernetes({
    'patchtide-connections': { DATABASE_URL: await createDatabase() },
    'patchtide-admin': { token: ADMIN_TOKEN },
  });
  const started = await Promise.all(processes.map((one) => start(one)));
  const signer = await expectToPatchOnce(started, runs, [...ONE_OF_EACH, 'api', 'worker'].sort());
  expect(signer).toBe(publicKey.export({ format: 'pem', type: 'spki' }));
});

it('systemd: one process, with the embedded database in its state folder', async () => {
  const runs = declare('etc');
  await expectToPatchOnce([await start(systemd())], runs, ONE_OF_EACH);
  expect(existsSync(join(volumes, 'state/postgres/data/PG_VERSION'))).toBe(true);
});
