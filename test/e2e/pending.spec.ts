import { affected, osv } from '../support/osv.js';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();

async function groupOnTwoFeeds(settings = {}) {
  const feeds = [await world.api.feed(), await world.api.feed()];
  const group = await world.api.group({ feeds, ...settings });
  return { group, uploadToSecond: (content: unknown) => world.api.upload(feeds[1]!, content) };
}

describe('history is not an emergency', () => {
  it('starts at 00:00 UTC on the day before the group was made', async () => {
    const group = await world.api.group();
    expect((await world.api.get(group.path)).since).toBe('2030-03-09T00:00:00.000Z');
    await group.upload([
      { id: 'OLD', published: '2030-03-08T23:59:59Z', severity: 'critical' },
      { id: 'NEW', published: '2030-03-09', severity: 'high' },
    ]);
    expect(await group.pendingIds()).toEqual(['NEW']);

    await world.decided();
    await group.change({ since: '2030-01-01' });
    expect(await group.pendingIds()).toEqual(['NEW', 'OLD']);
  });

  it('counts an old advisory whose fix comes later, through further revisions too', async () => {
    const group = await world.api.group();
    const published = world.in(-100);
    await group.upload(osv('LATE-1', published, 'HIGH', { affected: [affected('npm', 'a', null)] }));
    await group.upload(
      osv('LATE-1', published, 'HIGH', { modified: world.in(-0.5), affected: [affected('npm', 'a', '2')] }),
    );
    expect(await group.pendingIds()).toEqual(['LATE-1']);
    await group.upload(
      osv('LATE-1', published, 'LOW', { modified: world.in(0), affected: [affected('npm', 'a', '2')] }),
    );
    expect(await group.status()).toMatchObject({ pendingCount: 1, cumulativeSeverity: 1 });
  });

  it('dates a late fix for each release on its own', async () => {
    const eleven = await world.api.group({ filters: { ecosystems: ['Debian:11'] } });
    const twelve = await world.api.group({ feeds: [eleven.feed], filters: { ecosystems: ['Debian:12'] } });
    const record = (fixForEleven: string | null, modified: string) =>
      osv('LATE-2', world.in(-100), 'HIGH', {
        modified,
        affected: [affected('Debian:11', 'a', fixForEleven), affected('Debian:12', 'a', '2')],
      });
    await eleven.upload(record(null, world.in(-100)));
    await eleven.upload(record('1', world.in(0)));
    expect(await eleven.pendingIds()).toEqual(['LATE-2']);
    expect(await twelve.pendingIds()).toEqual([]);
  });

  it('counts a package that an old advisory gains, but not a new release of the same package', async () => {
    const group = await world.api.group();
    const first = affected('Debian:12', 'a', '1');
    const record = (id: string, days: number, ...more: object[]) =>
      osv(id, world.in(-100), 'HIGH', { modified: world.in(days), affected: [first, ...more] });
    await group.upload([record('GAINS-1', -100), record('PORTED-1', -100)]);
    await group.upload([
      record('GAINS-1', 0, affected('Debian:12', 'b', '1')),
      record('PORTED-1', 0, affected('Debian:14', 'a', '1')),
    ]);
    expect(await group.pendingIds()).toEqual(['GAINS-1']);
  });

  it('does not take an edit of an old advisory for an arrival', async () => {
    const group = await world.api.group();
    await group.upload([
      osv('EDIT-1', world.in(-100), 'LOW'),
      osv('EDIT-2', world.in(-100), 'LOW', { published: undefined }),
    ]);
    const edit = { modified: world.in(0), affected: [affected('npm', 'renamed', '9')] };
    const result = await group.upload([
      osv('EDIT-1', world.in(-100), 'CRITICAL', edit),
      osv('EDIT-2', world.in(-100), 'CRITICAL', { ...edit, published: undefined }),
    ]);
    expect(result.revised).toBe(2);
    expect(await group.pendingIds()).toEqual([]);
  });

  it('takes a new record of an old patch for history', async () => {
    const { group, uploadToSecond } = await groupOnTwoFeeds();
    await group.upload(osv('FIRST-1', world.in(-100), 'HIGH'));
    await uploadToSecond(osv('COPY-1', world.in(0), 'HIGH', { aliases: ['FIRST-1'] }));
    expect(await group.pendingIds()).toEqual([]);
  });

  it('clears a list, never a span of time', async () => {
    const group = await world.api.group({ executor: 'gated', since: world.in(-30) });
    await group.upload(world.advisories(6, 'critical'));
    const { createdAt } = await group.cycleIn('running');
    await world.goTo(world.in(0.25));
    await group.upload([{ id: 'DURING', published: world.in(0), severity: 'low' }]);
    world.home.openGate(group);
    await world.settled(group);
    await group.upload([{ id: 'SEEN-LATE', published: world.in(-20), severity: 'low' }]);

    expect(await group.pendingIds()).toEqual(['DURING', 'SEEN-LATE']);
    expect(await group.status()).toMatchObject({ clockStartedAt: createdAt, elapsedDays: 0.25 });
  });
});

describe('one patch counts once', () => {
  it('joins the same id and declared aliases at the highest band, but not a shared CVE', async () => {
    const { group, uploadToSecond } = await groupOnTwoFeeds();
    const now = world.in(0);
    await group.upload([
      osv('SAME-1', now, 'LOW'),
      osv('ONE-1', now, 'LOW'),
      osv('LEFT-1', now, 'LOW', { aliases: ['CVE-2030-1111'] }),
    ]);
    await uploadToSecond([
      osv('SAME-1', now, 'HIGH'),
      osv('TWO-1', now, 'LOW', { aliases: ['ONE-1'] }),
      osv('RIGHT-1', now, 'LOW', { aliases: ['CVE-2030-1111'] }),
    ]);
    expect(await group.pendingIds()).toEqual(['LEFT-1', 'ONE-1', 'RIGHT-1', 'SAME-1']);
    expect((await group.status()).cumulativeSeverity).toBe(28);
  });

  it('stays covered when a second feed reports it after the cycle', async () => {
    const { group, uploadToSecond } = await groupOnTwoFeeds({ executor: 'record' });
    const now = world.in(0);
    await group.upload(osv('DONE-1', now, 'HIGH', { aliases: ['NAMED-1', 'CVE-2030-2222'] }));
    await world.api.post(`${group.path}/cycles`);
    await world.settled(group);

    await uploadToSecond([
      osv('DONE-1', now, 'HIGH'),
      osv('NAMED-1', now, 'HIGH'),
      osv('NAMING-1', now, 'HIGH', { aliases: ['DONE-1'] }),
      osv('SECOND-FIX-1', now, 'HIGH', { aliases: ['CVE-2030-2222'] }),
    ]);
    expect(await group.pendingIds()).toEqual(['SECOND-FIX-1']);
  });

  it('moves S_k on a rescore, lowers it on a withdrawal, and audits both', async () => {
    const group = await world.api.group();
    const record = (severity: string, fields = {}) => osv('MOVES-1', world.in(-0.5), severity, fields);
    const severityAfter = async (content: object) => {
      await group.upload(content);
      await world.decided();
      return (await group.status()).cumulativeSeverity;
    };
    expect(await severityAfter(record('LOW'))).toBe(1);
    expect(await severityAfter(record('CRITICAL', { modified: world.in(-0.4) }))).toBe(125);
    expect(await severityAfter(record('LOW'))).toBe(125);
    expect(await severityAfter(record('CRITICAL', { modified: world.in(0), withdrawn: world.in(0) }))).toBe(
      0,
    );

    const entries = await world.api.items('/audit?kind=advisory&order=oldest');
    expect(entries.filter(({ data }) => data.advisory === 'MOVES-1')).toMatchObject([
      { kind: 'advisory.revised', data: { before: { band: 'low' }, after: { band: 'critical' } } },
      { kind: 'advisory.withdrawn' },
    ]);
    const stored = await world.api.get(`/feeds/${group.feed}/advisories/MOVES-1`);
    expect(stored).toMatchObject({
      withdrawn: true,
      revision: 3,
      earlierRevisions: [{ band: 'critical' }, { band: 'low' }],
    });
  });

  it('is pending again for a fix that its cycle never listed, but not for a rename or a rescore', async () => {
    const group = await world.api.group({
      executor: 'record',
      filters: { packages: ['a*', 'late', 'gained'] },
    });
    const fixed = (name: string) => affected('npm', name, '2');
    const revise = (severity: string, ...entries: object[]) =>
      group.upload(osv('GROWS-1', world.in(0), severity, { affected: entries }));
    const expectOneMoreCycle = async () => {
      expect(await group.pendingIds()).toEqual(['GROWS-1']);
      await world.api.post(`${group.path}/cycles`);
      await world.settled(group);
      expect(await group.pendingIds()).toEqual([]);
    };

    await revise('LOW', fixed('a'), affected('npm', 'late', null), fixed('hidden'));
    await expectOneMoreCycle();
    await revise('LOW', fixed('a'), fixed('late'), fixed('hidden'));
    await expectOneMoreCycle();
    await revise('LOW', fixed('a'), fixed('late'), fixed('hidden'), fixed('gained'));
    await expectOneMoreCycle();
    await group.change({ filters: null });
    await expectOneMoreCycle();
    await revise('HIGH', fixed('a-renamed'), fixed('late'), fixed('hidden'), fixed('gained'));
    expect(await group.pendingIds()).toEqual([]);
  });

  it("covers a later record that goes by the patch's CVE, unless it is for other software", async () => {
    const group = await world.api.group({ executor: 'record' });
    await group.upload(osv('VENDOR-1', world.in(0), 'HIGH', { aliases: ['CVE-2030-3333', 'CVE-2030-4444'] }));
    await world.api.post(`${group.path}/cycles`);
    await world.settled(group);
    await group.upload([
      osv('CVE-2030-3333', world.in(0), 'HIGH'),
      osv('CVE-2030-4444', world.in(0), 'HIGH', { affected: [affected('Alpine:v3.20', 'other', '1')] }),
    ]);
    expect(await group.pendingIds()).toEqual(['CVE-2030-4444']);
  });

  it('follows a withdrawal although a mirror still has the older revision', async () => {
    const { group, uploadToSecond } = await groupOnTwoFeeds();
    await uploadToSecond(osv('MIRRORED-1', world.in(-0.5), 'HIGH'));
    await group.upload(
      osv('MIRRORED-1', world.in(-0.5), 'HIGH', { modified: world.in(0), withdrawn: world.in(0) }),
    );
    expect(await group.pendingIds()).toEqual([]);
  });

  it('fires on a rescore alone', async () => {
    const group = await world.api.group({ executor: 'record' });
    const rows = world.advisories(6, 'low');
    await group.upload(rows);
    expect(await world.settled(group)).toEqual([]);
    await group.upload(rows.map((row) => ({ ...row, severity: 'critical' })));
    expect(await world.settled(group)).toEqual(['severity succeeded']);
  });

  it('honours a withdrawal only once its time has passed', async () => {
    const group = await world.api.group();
    await group.upload(osv('SOON-1', world.in(0), 'HIGH', { withdrawn: world.in(1) }));
    expect(await group.pendingIds()).toEqual(['SOON-1']);
    await world.goTo(world.in(1));
    expect(await group.pendingIds()).toEqual([]);
  });
});

describe('filters', () => {
  let feed: string;
  beforeAll(async () => {
    feed = await world.api.feed();
    const record = (id: string, severity: string, ...entries: object[]) =>
      osv(id, world.in(0), severity, { affected: entries });
    await world.api.upload(feed, [
      record('A', 'HIGH', affected('Debian:12', 'openssl', '3'), affected('Debian:11', 'curl', '8')),
      record('B', 'LOW', affected('Debian:11', 'openssl-libs', '1')),
      record('C', 'CRITICAL', affected('npm', 'a_b', '1')),
      record('D', '', affected('npm', 'axb', '1')),
      record('NO-FIX', 'CRITICAL', affected('Debian:12', 'openssl', null)),
    ]);
    await world.api.upload(feed, [
      { id: 'E', published: world.in(0), severity: 'medium', product: 'Acme PLC 100%' },
    ]);
  });

  it.each([
    [{}, 'ABCDE'],
    [{ ecosystems: ['debian'] }, 'AB'],
    [{ ecosystems: ['Debian:12', 'npm'] }, 'ACD'],
    [{ ecosystems: ['Debian:1'] }, ''],
    [{ packages: ['OpenSSL'] }, 'A'],
    [{ packages: ['openssl*'] }, 'AB'],
    [{ packages: ['a_b'] }, 'C'],
    [{ packages: ['a?b'] }, 'CD'],
    [{ packages: ['%', "' OR '1'='1", '\\'] }, ''],
    [{ ecosystems: ['Debian:12'], packages: ['curl'] }, ''],
    [{ products: ['acme*100%'] }, 'E'],
    [{ minimumBand: 'high' }, 'ACD'],
  ])('%j leaves %j', async (filters, expected) => {
    const group = await world.api.group({ feeds: [feed], filters });
    expect((await group.pendingIds()).join('')).toBe(expected);
  });

  it('lists only the packages that match, and follows a change at once', async () => {
    const group = await world.api.group({ feeds: [feed], filters: { packages: ['curl'] } });
    const [patch] = await world.api.items(`${group.path}/pending`);
    expect(patch.affected).toMatchObject([
      { ecosystem: 'Debian:11', package: 'curl', ranges: [{ fixed: '8' }] },
    ]);
    await world.decided();
    await group.change({ filters: { packages: null } });
    expect(await group.pendingIds()).toHaveLength(5);
  });

  it('pages the pending list', async () => {
    const group = await world.api.group({ feeds: [feed] });
    const first = await world.api.get(`${group.path}/pending?limit=3`);
    const second = await world.api.get(`${group.path}/pending?limit=3&cursor=${first.nextCursor}`);
    expect([...first.items, ...second.items].map(({ id }) => id).join('')).toBe('ABCDE');
    expect(second.nextCursor).toBeNull();
  });
});

describe('unknown is not zero', () => {
  const warningsOf = async (group: { status(): Promise<any> }) => (await group.status()).warnings.join('\n');

  it('weighs and shows an unrated advisory', async () => {
    const group = await world.api.group();
    await group.upload([{ id: 'UNRATED-1', published: world.in(0) }]);
    expect(await group.status()).toMatchObject({ cumulativeSeverity: 5, pendingByBand: { unrated: 1 } });
    expect(await warningsOf(group)).toContain('without a rating');
  });

  it('says when the filters match nothing, or cannot be applied', async () => {
    const group = await world.api.group({ filters: { packages: ['opensll'] } });
    await group.upload([
      ...world.advisories(1, 'high', { packages: ['openssl'] }),
      ...world.advisories(2, 'high'),
    ]);
    expect(await warningsOf(group)).toContain('The filters match no patch');
    expect(await warningsOf(group)).toContain('name nothing for the filters to match: 2 advisories');
  });

  it('takes undated advisories for history in the first load only', async () => {
    const group = await world.api.group();
    await group.upload(osv('UNDATED-1', '0001-01-01T00:00:00Z', 'HIGH'));
    await group.upload(osv('UNDATED-2', '0001-01-01T00:00:00Z', 'HIGH'));
    expect(await group.pendingIds()).toEqual(['UNDATED-2']);
    expect(await warningsOf(group)).toContain('have no date: 1 advisory');
  });

  it('shows an empty, a failing and a stale feed', async () => {
    const group = await world.api.group();
    expect(await warningsOf(group)).toContain('has no advisories yet');
    await world.api.call('POST', `/feeds/${group.feed}/documents`, '{"broken');
    expect(await warningsOf(group)).toContain('is failing');
    await group.upload(world.advisories(1, 'low'));
    expect(await warningsOf(group)).toBe('');
    await world.goTo(world.in(14.1));
    expect(await warningsOf(group)).toContain('is stale');
  });
});

it('keeps a list longer than one batch whole and in order', async () => {
  const group = await world.api.group();
  await group.upload(world.advisories(1001, 'low'));
  const { id } = await group.cycleIn('waiting');
  const pending = await world.api.items(`${group.path}/pending`);
  expect(pending).toHaveLength(1001);
  expect((await world.api.get(`/cycles/${id}`)).advisories).toEqual(pending);
});
