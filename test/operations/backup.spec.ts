import { exec } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync, gzipSync } from 'node:zlib';
import { packagePath } from '#libs/config';
import { type Api, GroupHandle, unique } from '../support/api.js';
import { createDatabase, query } from '../support/database.js';
import { type Installation, installations, scratchFolder } from '../support/installations.js';
import { critical, PID_FILE } from '../support/own-home.js';
import { eventually } from '../support/waiting.js';

const install = installations();
const folder = scratchFolder();
const backup = join(folder, 'embedded.tar.gz');
const FIRES_AT_ONCE = { policy: { thresholds: { severity: 1 } } };
const AWKWARD = 'tab\there, back\\slash, \\N, "größe" 😀';

/** As a hosted PostgreSQL gives it: the owner of one database, and no superuser. */
async function ordinaryDatabase() {
  const url = new URL(await createDatabase());
  const role = `owner_${randomUUID().replaceAll('-', '')}`;
  await query(url.href, `CREATE ROLE ${role} LOGIN PASSWORD 'owner-password'`);
  await query(url.href, `ALTER DATABASE ${url.pathname.slice(1)} OWNER TO ${role}`);
  return Object.assign(url, { username: role, password: 'owner-password' }).href;
}

async function tableCount(url: string) {
  return (await query(url, "SELECT FROM pg_tables WHERE schemaname = 'public'")).length;
}

async function succeed(installation: Installation, ...args: string[]) {
  const { code, stdout, stderr } = await installation.run([...args, '--json']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return JSON.parse(stdout);
}

let original: Installation;
let groups: Record<'done' | 'running' | 'proposed' | 'later', GroupHandle>;
let advisories: unknown[];

// What a backup can catch a group in. After it, all of them get patched, which the backup cannot know.
beforeAll(async () => {
  original = install();
  const program = await original.serve();
  const api = program.api();
  groups = {
    done: await api.group({ executor: 'record', ...FIRES_AT_ONCE }),
    running: await api.group({ executor: 'gated-idempotent', ...FIRES_AT_ONCE }),
    proposed: await api.group({ executor: 'record', approval: { mode: 'always' }, ...FIRES_AT_ONCE }),
    later: await api.group({ executor: 'record', ...FIRES_AT_ONCE }),
  };
  await api.post(`${groups.later.path}/pause`, { until: new Date(Date.now() + 3_600_000).toISOString() });
  for (const group of Object.values(groups))
    await group.upload(critical(2).map((one) => ({ ...one, title: AWKWARD })));
  await groups.done.cycleIn('succeeded');
  await groups.running.cycleIn('running');
  const proposal = await groups.proposed.cycleIn('proposed');
  await eventually('a checkpoint', () => existsSync(original.home.file('audit-checkpoints.jsonl')));
  advisories = await api.items(`/advisories?feed=${groups.done.feed}`);

  // Enough for a table to span several parts of the archive.
  await api.upload(
    await api.feed(),
    critical(500).map((one) => ({
      ...one,
      packages: Array.from({ length: 50 }, (_, n) => `${n}-${'größe'.repeat(20)}`),
    })),
  );

  const busy = await api.feed();
  const stopped = new AbortController();
  const writing = (async () => {
    while (!stopped.signal.aborted) await api.upload(busy, [{ ...critical(1)[0], id: unique('BUSY') }]);
  })();
  await succeed(original, 'backup', backup).finally(() => {
    stopped.abort();
  });
  await writing;

  original.home.openGate(groups.running);
  await api.post(`/cycles/${proposal.id}/approve`);
  await api.post(`${groups.later.path}/resume`);
  for (const group of Object.values(groups)) await group.cycleIn('succeeded');
  await program.pressCtrlC();
});

async function expectWhole(api: Api) {
  expect(await api.items(`/advisories?feed=${groups.done.feed}`)).toEqual(advisories);
  expect(await api.get('/audit/verify')).toMatchObject({ valid: true });
  // Uploads went on during the backup, and each writes to these three tables.
  const { name, advisoryCount } = (await api.items('/feeds')).sort((a, b) =>
    b.createdAt.localeCompare(a.createdAt),
  )[0];
  const syncs = (await api.items('/audit?kind=feed.synced')).filter(({ data }) => data.feed === name);
  expect(advisoryCount).toBeGreaterThan(0);
  expect([(await api.items(`/advisories?feed=${name}`)).length, syncs.length]).toEqual([
    advisoryCount,
    advisoryCount,
  ]);
}

it('restores the embedded database to an external one, and runs nothing until a person says so', async () => {
  expect(statSync(backup).mode & 0o777).toBe(0o600);
  expect(gunzipSync(readFileSync(backup)).includes('tables/advisory/000002')).toBe(true);
  const restored = install({ DATABASE_URL: await ordinaryDatabase() });
  rmSync(restored.home.file('patchtide.yaml'));
  expect(await succeed(restored, 'restore', backup)).toMatchObject({
    pausedGroups: 4,
    interruptedCycles: [expect.any(Number)],
    cancelledCycles: [expect.any(Number)],
  });
  for (const name of ['patchtide.yaml', 'audit-key.pem']) {
    expect(readFileSync(restored.home.file(name))).toEqual(readFileSync(original.home.file(name)));
    expect(statSync(restored.home.file(name)).mode & 0o777).toBe(0o600);
  }

  const api = (await restored.serve()).api();
  await expectWhole(api);
  const again = (group: GroupHandle) => new GroupHandle(api, group.name, group.feed);
  const interrupted = await again(groups.running).cycleIn('interrupted');
  // Even though its executor is idempotent, and even once it is resumed.
  await api.post(`${groups.running.path}/resume`);
  await eventually('every group to be decided', async () => {
    const waiting = await query(
      restored.environment.DATABASE_URL!,
      'SELECT FROM patch_group WHERE wake_at <= now()',
    );
    return waiting.length === 0;
  });
  expect(await Promise.all(Object.values(groups).map((group) => again(group).story()))).toEqual([
    ['severity succeeded'],
    ['severity interrupted'],
    ['severity cancelled'],
    [],
  ]);
  expect(Object.values(groups).flatMap((group) => restored.home.runs(group))).toEqual([]);
  expect(await again(groups.later).status()).toMatchObject({ state: 'paused', heldUntil: null });
  expect(await api.items('/audit?kind=installation.restored')).toHaveLength(1);

  expect(await api.post(`/cycles/${interrupted.id}/outcome`, { outcome: 'succeeded' })).toMatchObject({
    state: 'succeeded',
  });
  await api.post(`${groups.later.path}/resume`);
  await again(groups.later).cycleIn('succeeded');
  const keysBefore = Object.values(groups).map((group) => original.home.runs(group)[0].idempotencyKey);
  expect(keysBefore).not.toContain(restored.home.runs(groups.later)[0].idempotencyKey);
});

it('carries an external database back to an embedded one, through a pipe', async () => {
  const external = install({ DATABASE_URL: await ordinaryDatabase() });
  await succeed(external, 'restore', backup);
  const embedded = install();
  writeFileSync(embedded.home.file('patchtide.yaml'), '# newer\n');
  const command = `"${process.execPath}" "${packagePath('bin', 'patchtide.js')}"`;
  await promisify(exec)(
    `DATABASE_URL="$FROM" PATCHTIDE_HOME="$FROM_HOME" ${command} backup - | ${command} restore -`,
    {
      env: {
        ...embedded.environment,
        FROM: external.environment.DATABASE_URL,
        FROM_HOME: external.home.path,
      },
    },
  );
  expect(readFileSync(embedded.home.file('patchtide.yaml'), 'utf8')).toBe('# newer\n');
  expect(readFileSync(embedded.home.file('patchtide.restored.yaml'), 'utf8')).toContain('gated-idempotent');
  expect(existsSync(embedded.home.file(PID_FILE))).toBe(false);
  await expectWhole((await embedded.serve(['--role', 'api'])).api());
});

describe('refuses', () => {
  async function expectRefusal(installation: Installation, args: string[], cause: string) {
    expect(await installation.run(args)).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
  }

  it('to overwrite a backup, a database or a key', async () => {
    const before = readFileSync(backup);
    await expectRefusal(original, ['backup', backup], 'overwrites nothing');
    expect(readFileSync(backup)).toEqual(before);

    const url = await createDatabase();
    const occupied = install({ DATABASE_URL: url });
    await query(url, 'CREATE TABLE precious ()');
    await expectRefusal(occupied, ['restore', backup], 'already has tables');
    expect([await tableCount(url), readdirSync(occupied.home.path)]).toEqual([1, ['patchtide.yaml']]);

    const keyed = install();
    writeFileSync(keyed.home.file('audit-key.pem'), 'another key');
    await expectRefusal(keyed, ['restore', backup], 'audit-key.pem differs');
  });

  it('to back up where there is nothing, and leaves no file', async () => {
    const target = join(folder, 'nothing.tar.gz');
    await expectRefusal(install(), ['backup', target], 'holds no database');
    await expectRefusal(
      install({ DATABASE_URL: await createDatabase() }),
      ['backup', target],
      'no patchtide data',
    );
    expect(readdirSync(folder).filter((name) => name.startsWith('nothing'))).toEqual([]);
  });

  const edited = (bytes: Buffer, from: RegExp, to: string) =>
    gzipSync(Buffer.from(gunzipSync(bytes).toString('latin1').replace(from, to), 'latin1'));

  it.each<[string, (bytes: Buffer) => Buffer, string]>([
    ['is cut short', (bytes) => bytes.subarray(0, -600), 'not a whole patchtide backup'],
    [
      'fails its checksum',
      (bytes) => Buffer.from(bytes).fill(0, bytes.length - 8, bytes.length - 4),
      'not a whole',
    ],
    ['lacks a row', (bytes) => edited(bytes, /"rows": 4/, '"rows": 5'), 'has 4 of its 5 rows'],
    ['is from a later version', (bytes) => edited(bytes, /"name": "2/, '"name": "9'), 'Upgrade patchtide'],
  ])('a backup that %s, and restores no part of it', async (_, spoil, cause) => {
    const spoilt = join(folder, unique('spoilt'));
    writeFileSync(spoilt, spoil(readFileSync(backup)));
    const url = await createDatabase();
    const target = install({ DATABASE_URL: url });
    await expectRefusal(target, ['restore', spoilt], cause);
    expect([await tableCount(url), readdirSync(target.home.path)]).toEqual([0, ['patchtide.yaml']]);
  });
});
