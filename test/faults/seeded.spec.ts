import { Log } from '#libs/log';
import { Queues } from '#libs/queue';
import { redisUrl } from '../support/database.js';
import { eventually } from '../support/waiting.js';
import { Campaign } from './harness/campaign.js';
import { FAULTS } from './harness/faults.js';
import { check } from './harness/invariants.js';
import { readRuns } from './harness/runs.js';
import { STEPS } from './harness/steps.js';

const backend = redisUrl() ? 'redis' : 'postgres';
const campaign: any = new Campaign({ seed: 'short', backend });
const { world, operator } = campaign;

beforeAll(() => campaign.start());
afterAll(() => world.stop());

it(`keeps every invariant through seeded faults on ${backend}`, async () => {
  // A step that no longer matches what the product sends would let the long run go easy on it.
  const unseen = new Set(Object.keys(STEPS));
  for (const [name, step] of Object.entries(STEPS)) {
    const trap = { step, spring: () => unseen.delete(name) && world.traps.delete(trap) };
    world.traps.add(trap);
  }

  expect(await campaign.run(20)).toEqual({});
  expect([...unseen]).toEqual([]);
  const quickKinds = Object.entries<any>(FAULTS)
    .filter(([, { isSlow, needsRedis }]) => !isSlow && (!needsRedis || backend === 'redis'))
    .map(([kind]) => kind);
  expect(campaign.struck.map(({ kind }: any) => kind)).toEqual(expect.arrayContaining(quickKinds));
  expect((await campaign.workDone()).cycles.succeeded).toBeGreaterThan(0);
}, 480_000);

// Each does real harm to the installation that has just passed, and leaves it so for the next.
describe('the check', () => {
  const sql = (text: string) => world.postgres.query(text);
  const findings = async (invariant: string) => String((await check(world, operator))[invariant] ?? '');

  it('finds a batch that ran twice', async () => {
    const before = readRuns(world).length;
    await sql(`
      UPDATE cycle SET state = 'queued', is_checking = true
      WHERE id = (SELECT max(id) FROM cycle WHERE state = 'succeeded' AND step = 1)`);
    await eventually('the second run', () => readRuns(world).length > before);
    expect(await findings('no accidental second run')).toContain('ran twice');
  });

  it('finds a wrong S_k', async () => {
    await sql(`
      UPDATE patch_group SET stored_tally = NULL, settings = settings || '{"since":"2999-01-01T00:00:00.000Z"}'
      WHERE name = 'never'`);
    expect(await findings('S_k equals a recount')).toContain('never has S_k 0');
  });

  it('finds a due cycle that does not run', async () => {
    await world.call('POST', '/groups/once-a/pause');
    await world.vendor.release('pushed-a', ['critical']);
    expect(await findings('every due cycle runs')).toContain('once-a is due');
  });

  it('finds a lost advisory', async () => {
    await sql("DELETE FROM advisory WHERE vendor_id = 'FAULT-1a'");
    expect(await findings('no acknowledged advisory is lost')).toContain('FAULT-1a is not stored');
  });

  it('finds two open cycles', async () => {
    await sql(`
      DROP INDEX one_open_cycle_per_group;
      INSERT INTO cycle (
        group_id, trigger, state, executor, explanation, advisory_count, cumulative_severity, created_at, requested_by)
      SELECT id, 'manual', 'waiting', 'once', '', 0, 0, now(), '' FROM patch_group, generate_series(1, 2)
      WHERE name = 'never'`);
    expect(await findings('at most one open cycle per group')).toContain('never has 2 open cycles');
  });

  it('finds an edited audit entry', async () => {
    await sql(`
      ALTER TABLE audit_entry DISABLE TRIGGER USER;
      UPDATE audit_entry SET entry = replace(entry, '"message":"', '"message":"Not so: ') WHERE seq = 3`);
    expect(await findings('the audit log verifies')).toMatch(/the service says.*the chain breaks at entry 3/);
  });
});

if (backend === 'redis') {
  it('warns of a Redis that may evict jobs', async () => {
    const log = new Log('silent');
    const warn = jest.spyOn(log, 'warn');
    jest.spyOn(console, 'warn').mockImplementation();
    const location = { databaseUrl: '', redisUrl: world.redis.url, installationId: 'another' };
    for (const policy of ['noeviction', 'volatile-lru']) {
      await world.redis.client.config('SET', 'maxmemory-policy', policy);
      await (await Queues.open(location, log)).close();
    }
    expect(warn.mock.calls).toEqual([[expect.stringContaining('noeviction'), { policy: 'volatile-lru' }]]);
  });
}
