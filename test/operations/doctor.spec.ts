import { chmodSync, existsSync, readdirSync } from 'node:fs';
import { createDatabase, query } from '../support/database.js';
import { type Installation, installations, scratchFolder } from '../support/installations.js';
import { critical } from '../support/own-home.js';
import { freePort, startRedis } from '../support/redis-server.js';
import { eventually } from '../support/waiting.js';

const install = installations();
const folder = scratchFolder();

/** Each finding that is not "ok", as a line. */
async function complaints(installation: Installation, extra = {}) {
  const { code, stdout } = await installation.run(['doctor', '--json'], extra);
  const { ok, findings } = JSON.parse(stdout);
  const lines = findings
    .filter(({ status }: any) => status !== 'ok')
    .map(({ status, check, message }: any) => `${status} ${check}: ${message}`);
  expect([code, ok]).toEqual(
    lines.some((line: string) => line.startsWith('failed')) ? [1, false] : [0, true],
  );
  return lines;
}

const like = (...patterns: RegExp[]) => patterns.map((pattern) => expect.stringMatching(pattern));

it('passes a new host and a healthy service, then finds what was broken', async () => {
  const installation = install();
  const { home } = installation;
  expect(await complaints(installation)).toEqual([]);
  expect(readdirSync(home.path)).toEqual(['patchtide.yaml']);

  const program = await installation.serve();
  const group = await program.api().group({ executor: 'record' });
  await group.upload(critical(1));
  await eventually('a checkpoint', () => existsSync(home.file('audit-checkpoints.jsonl')));
  const healthy = await installation.run(['doctor']);
  expect(healthy.stdout).toMatch(
    /ok +service +It is ready[^]*ok +groups +1 group[^]*ok +signing .*last signed/,
  );
  expect(healthy.stdout).not.toMatch(/^(warning|failed)/m);

  await program.api().post(`${group.path}/pause`);
  await program.api().post('/feeds', { name: 'silent', kind: 'push' });
  await program.pressCtrlC();
  home.declare({
    executors: { web: { kind: 'command', run: ['no-such-patcher'] } },
    folders: { drop: 'gone' },
  });
  chmodSync(home.file('patchtide.yaml'), 0o666);
  chmodSync(home.file('audit-key.pem'), 0o644);
  expect(await complaints(installation)).toEqual(
    like(
      /^warning home: Anyone can read .*audit-key/,
      /^failed host-file: Anyone can write/,
      /^warning host-file: Executor web needs the program no-such-patcher/,
      /^warning host-file: Folder drop/,
      /^warning feeds: Feed silent/,
      new RegExp(`^warning groups: Paused.*${group.name}`),
      new RegExp(`^failed groups: .*executor.*${group.name}`),
    ),
  );
});

it('names a bad setting, and servers that are away, without their passwords', async () => {
  const installation = install();
  expect(await complaints(installation, { PATCHTIDE_KEEP_OUTPUT_DAYS: '0' })).toEqual(
    like(/^failed settings: PATCHTIDE_KEEP_OUTPUT_DAYS: must be/),
  );
  const closed = `127.0.0.1:${await freePort()}`;
  const lines = await complaints(installation, {
    DATABASE_URL: `postgresql://app:sesame-sesame@${closed}/main`,
    REDIS_URL: `redis://:sesame-sesame@${closed}`,
  });
  expect(lines).toEqual(like(/^failed queue: .*ECONNREFUSED/, /^failed database: .*ECONNREFUSED/));
  expect(lines.join()).not.toContain('sesame');
});

it('warns of servers that may forget, and makes no table', async () => {
  const redis = await startRedis(folder, ['--maxmemory-policy', 'allkeys-lru']);
  const url = await createDatabase();
  await query(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET synchronous_commit = off`);
  const installation = install({ DATABASE_URL: url, REDIS_URL: `redis://127.0.0.1:${redis.port}` });
  expect(await complaints(installation).finally(() => redis.stop())).toEqual(
    like(/^warning queue: .*noeviction/, /^warning queue: .*appendonly/, /^warning database: fsync/),
  );
  expect(await query(url, "SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
});
