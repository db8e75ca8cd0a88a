import { type GroupHandle, unique } from '../support/api.js';
import { kev, nvd } from '../support/facts.js';
import { dpkgStatus } from '../support/inventories.js';
import { affected, osv } from '../support/osv.js';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();
const NEVER = {
  kind: 'total',
  thresholds: { severity: 1e9 },
  arrivalsPerDay: undefined,
  meanSeverity: undefined,
};

function notice(daysAgo: number, severity: string, fields: object = {}) {
  return osv(unique('DSA'), world.in(-daysAgo), severity, {
    affected: [affected('Debian:12', 'curl', '2.0')],
    ...fields,
  });
}

const history = () => Array.from({ length: 12 }, (_, index) => notice(20 + index, 'medium'));

async function report(groups: GroupHandle[]) {
  const lists = [
    ...groups.map(({ path }) => `${path}/pending`),
    ...['soaking', 'excluded'].map((list) => `${groups[0]!.path}/pending?list=${list}`),
  ];
  return Promise.all(['/statuses', ...lists].map((path) => world.api.items(path)));
}

/** What the API says with no cache at all. The caches are then put back, so that a fault in them can build up. */
async function recount(groups: GroupHandle[]) {
  await world.sql(`
    CREATE TABLE kept AS SELECT id, stored_tally, arrival_sample FROM patch_group;
    CREATE TABLE kept_feed AS TABLE group_feed;
    UPDATE patch_group SET stored_tally = NULL, arrival_sample = NULL;
    UPDATE group_feed SET seen_revision = 0`);
  const recounted = await report(groups);
  await world.sql(`
    UPDATE patch_group g SET stored_tally = k.stored_tally, arrival_sample = k.arrival_sample FROM kept k WHERE k.id = g.id;
    UPDATE group_feed g SET seen_revision = k.seen_revision FROM kept_feed k WHERE (k.group_id, k.feed_id) = (g.group_id, g.feed_id);
    DROP TABLE kept, kept_feed`);
  return recounted;
}

it('answers from its caches exactly as from a recount, after every kind of change', async () => {
  const { api } = world;
  const [feed, second, facts] = [await api.feed(), await api.feed(), await api.feed()];
  const [twinned, flaw, rescored] = [notice(5, 'low'), notice(6, 'high'), notice(7, 'low')];
  const unrated = notice(8, '', { upstream: ['DEBIAN-CVE-2030-0002'] });
  const byCve = notice(9, '', { aliases: ['CVE-2030-0003'] });
  await api.upload(feed, [...history(), twinned, flaw, rescored, unrated, byCve]);
  const common = { feeds: [feed, second], policy: NEVER, since: world.in(-10) };
  const plain = await api.group({ ...common, soakHours: 30, deadlines: { days: { high: 300 } } });
  const hosted = await api.group({ ...common, severity: { model: 'exploit' } });
  const narrow = await api.group({ ...common, filters: { packages: ['rare'] } });
  const groups = [plain, hosted, narrow];
  await hosted.report('a', dpkgStatus({ curl: '1.0' }));

  const add = (record: object, to = feed) => api.upload(to, record);
  const changes: Record<string, () => Promise<unknown>> = {
    'new and late advisories': () =>
      add([notice(0, 'high'), notice(3, 'critical'), notice(40, 'low'), notice(400, 'low')]),
    'undated and unnamed ones': () =>
      add([{ id: 'UNDATED-1', published: '' }, ...world.advisories(1, 'low')]),
    'a first match for a filter': () =>
      add(notice(1, 'low', { affected: [affected('Debian:12', 'rare', '2.0')] })),
    'a twin in another feed': () => add({ ...twinned, database_specific: { severity: 'high' } }, second),
    'a notice of a known flaw': () => add(notice(2, 'low', { upstream: [flaw.id] })),
    'the rating of a known notice': () => add(notice(500, 'critical', { id: 'DEBIAN-CVE-2030-0002' })),
    'CVE facts': async () => {
      await add(nvd('CVE-2030-0003', 9.8, 'CVSS:3.1/AV:N/AC:L/PR:N/UI:N/S:U/C:H/I:H/A:H'), facts);
      await add(kev('2030-03-01', ['CVE-2030-0003']), facts);
    },
    'the CVE of a known notice': () => add(notice(4, 'low', { id: 'CVE-2030-0003' })),
    'a new score': () =>
      add({ ...rescored, modified: world.in(0), database_specific: { severity: 'critical' } }),
    'a withdrawal ahead': () => add(notice(2, 'high', { withdrawn: world.in(2.5) })),
    'an exclusion': () =>
      api.post(`${plain.path}/exclusions`, {
        advisory: rescored.id,
        reason: 'test',
        expiresAt: world.in(3.5),
      }),
    'the end of a soak': () => world.setTime(world.in(2)),
    'the withdrawal': () => world.setTime(world.in(1)),
    'the end of the exclusion': () => world.setTime(world.in(1)),
    'an inventory': () => hosted.report('a', dpkgStatus({ curl: '2.0', rare: '1.0' })),
    'new settings': () => narrow.change({ filters: { packages: ['curl'] }, weights: { medium: 7 } }),
    'a cycle': async () => {
      await api.post(`${plain.path}/cycles`, {});
      const { id } = await plain.cycleIn('waiting');
      await api.post(`/cycles/${id}/outcome`, { outcome: 'succeeded' });
    },
  };

  await world.decided();
  let before = await report(groups);
  for (const [change, make] of Object.entries(changes)) {
    await make();
    const atOnce = await report(groups);
    await world.decided();
    const [cached, recounted] = [await report(groups), await recount(groups)];
    expect({ change, report: cached }).toEqual({ change, report: recounted });
    expect({ change, report: atOnce.slice(1) }).toEqual({ change, report: recounted.slice(1) });
    expect({ change, report: cached }).not.toEqual({ change, report: before });
    before = cached;
  }
});

it('adds a new advisory to the estimates without reading the history again, but judges what is pending afresh', async () => {
  const feed = await world.api.feed();
  await world.api.upload(feed, [...history(), notice(0, 'medium')]);
  const group = await world.api.group({ feeds: [feed], policy: NEVER });
  await group.upload(notice(0, 'medium'));
  await world.settled(group);
  await world.sql("UPDATE advisory SET band = 'low' FROM feed WHERE feed.id = feed_id AND feed.name = $1", [
    feed,
  ]);
  expect((await group.status()).estimates).toMatchObject({ sampleSize: 14, meanSeverity: 5 });

  await group.upload(notice(30, 'medium'));
  await world.decided();
  expect(await group.status()).toMatchObject({
    cumulativeSeverity: 2,
    estimates: { sampleSize: 15, meanSeverity: 5 },
  });
});
