// What users stored opens, whole, in every later release.
import { createReadStream, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import pg from 'pg';
import { loadAsItWas, openBackup } from '#libs/backup';
import { Config } from '#libs/config';
import { shippedMigrations } from '#libs/store';
import { Api, GroupHandle } from '../support/api.js';
import { createDatabase } from '../support/database.js';
import { Home } from '../support/home.js';
import { installations } from '../support/installations.js';
import { metricNames } from '../support/metrics.js';
import { patchtide } from '../support/processes.js';
import { ROLE_NAMES, RunningService } from '../support/running-service.js';
import { missingFrom } from './missing-from.js';
import { embeddedPostgresMajor, fieldsOf, releases } from './releases.js';

const install = installations();
const KEEP_ALL = { PATCHTIDE_KEEP_OUTPUT_DAYS: 'forever', PATCHTIDE_KEEP_REVISION_DAYS: 'forever' };

describe.each(releases())('the data of release $version', ({ file, read }) => {
  const release = read('release.json');
  const exported = gunzipSync(readFileSync(file('audit-export.jsonl.gz'))).toString();
  const world = new RunningService();

  // The home and the tables just as that release left them. The service's own start then upgrades them.
  beforeAll(async () => {
    world.home = new Home();
    rmSync(world.home.file('patchtide.yaml'));
    world.databaseUrl = await createDatabase();
    const backup = await openBackup(
      createReadStream(file('backup.tar.gz')),
      new Config({ PATCHTIDE_HOME: world.home.path }),
    );
    for (const { path, content } of backup.placements) writeFileSync(path, content);
    const client = new pg.Client(world.databaseUrl);
    await client.connect();
    await client.query('BEGIN');
    await loadAsItWas(client, backup)
      .then(() => client.query('COMMIT'))
      .finally(() => client.end());
    await world.setTime(release.time);
    await world.start(['api'], KEEP_ALL);
  });
  afterAll(async () => {
    await world.ask('stop');
    world.home.remove();
  });

  async function losses() {
    const found = [];
    for (const [path, recorded] of Object.entries(read('answers.json'))) {
      found.push(...missingFrom(await world.api.get(path), recorded, path));
    }
    return found;
  }

  it('has its migrations unchanged, and before all later ones', () => {
    expect(shippedMigrations().slice(0, release.migrations.length)).toMatchObject(release.migrations);
  });

  it('is in a data folder that the embedded PostgreSQL can open', () => {
    expect(embeddedPostgresMajor()).toBe(release.embeddedPostgresMajor);
  });

  it('reads as it did', async () => {
    expect(await losses()).toEqual([]);
    expect(await new Api(world.api.url, release.viewerToken).get('/whoami')).toMatchObject({
      role: 'viewer',
    });
    expect(await metricNames(world.api.url)).toEqual(expect.arrayContaining(release.metrics));
  });

  it('would not if a migration lost a value or a row', async () => {
    await world.sql("UPDATE exclusion SET reason = reason || '!'");
    await world.sql('CREATE TABLE aside AS SELECT * FROM rejected_document; DELETE FROM rejected_document');
    const found = await losses();
    await world.sql("UPDATE exclusion SET reason = rtrim(reason, '!')");
    await world.sql('INSERT INTO rejected_document SELECT * FROM aside; DROP TABLE aside');
    expect(found).toContainEqual(expect.stringMatching(/exclusions.*reason was "Not in use"/));
    expect(found).toContainEqual(expect.stringMatching(/rejected.*was a list of 1 and is a list of 0/));
  });

  it('has the same audit log, which verifies live and as the export that an auditor kept', async () => {
    const entriesOf = (text: string) => text.split('\n').filter((line) => line.includes('"previousHash"'));
    const kept = entriesOf(exported);
    expect(kept.length).toBeGreaterThan(50);
    expect(entriesOf(await world.api.get('/audit/export')).slice(0, kept.length)).toEqual(kept);
    expect(await world.api.get('/audit/verify')).toMatchObject({ valid: true });

    const [log, key] = [world.home.file('export.jsonl'), world.home.file('public.pem')];
    writeFileSync(log, exported);
    writeFileSync(key, release.publicKey);
    const held = ['--key', key, '--checkpoint', world.home.file('audit-checkpoints.jsonl')];
    expect(await patchtide(['audit', 'verify', log, ...held, '--recompute'], {})).toMatchObject({ code: 0 });
  });

  it('carries on: open cycles end, a trigger fires, and the same key signs', async () => {
    // The recorded address of the chat is a port that something else may have by now.
    world.home.declare({ channels: { chat: { kind: 'slack', url: `${world.api.url}/nowhere` } } });
    await world.restart(ROLE_NAMES, KEEP_ALL);
    const { api } = world;
    const handle = (name: string) => new GroupHandle(api, name, 'vendor');
    expect(await api.post(`/cycles/${release.waiting}/outcome`, { outcome: 'succeeded' })).toMatchObject({
      state: 'succeeded',
    });
    const approved = await api.post(`/cycles/${release.proposed}/approve`);
    expect((await world.settled(handle(approved.group))).at(-1)).toBe('manual succeeded');

    const automatic = handle(release.automatic);
    const before = await automatic.story();
    await automatic.upload(
      world.advisories(1, 'high', { packages: ['widget'], fixed: '2', cves: ['CVE-2030-2000'] }),
    );
    expect(await world.settled(automatic)).toEqual([...before, 'severity succeeded']);
    expect(fieldsOf(world.home.runs(automatic)[0])).toEqual(
      expect.arrayContaining(release.executorInputFields),
    );

    await world.goTo(world.in(0.1));
    await world.ask('sign');
    expect(await api.get('/audit/verification')).toMatchObject({
      signingFault: null,
      checkpoint: { at: world.in(0) },
    });
    expect(await api.get('/audit/public-key')).toBe(release.publicKey);
    expect(await api.get('/audit/verify')).toMatchObject({ valid: true });
  });

  it('restores from its backup', async () => {
    const target = install({ DATABASE_URL: await createDatabase() });
    expect(await target.run(['restore', file('backup.tar.gz')])).toMatchObject({ code: 0, stderr: '' });
  });
});
