import { parse } from 'csv-parse/sync';
import { verifyExport } from '#libs/audit';
import { recompute } from '#libs/review';
import type { GroupHandle } from '../support/api.js';
import { dpkgStatus } from '../support/inventories.js';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();
const storyOf = (group: GroupHandle, id: string) =>
  world.api.get(`${group.path}/advisories/${encodeURIComponent(id)}/story`);
const spent = ({ waits }: any) =>
  waits.map(({ cause, days }: any) => `${cause} ${Math.round(days * 100) / 100}`);
const pass = (days: number) => world.goTo(world.in(days));

describe('an advisory that waited 19 days', () => {
  const ID = 'VSA-2030:19';
  let group: GroupHandle;
  let cycleId: number;
  let start: string;

  beforeAll(async () => {
    start = world.in(0);
    group = await world.api.group({
      policy: { thresholds: { days: 12, severity: 500 } },
      approval: { mode: 'always', leadHours: 0 },
      deadlines: { days: { low: 30 } },
    });
    await group.report('web-1', dpkgStatus({ p: '1.0' }));
    await pass(1);
    await group.upload([{ id: ID, published: world.in(-1), severity: 'low', packages: ['p'], fixed: '2.0' }]);
    await world.decided();
    await pass(4);
    await world.api.post(`${group.path}/exclusions`, {
      advisory: ID,
      reason: 'Breaks TLS',
      expiresAt: world.in(2),
    });
    await world.decided();
    await pass(2);
    await pass(3);
    await world.api.post(`${group.path}/pause`, { reason: '=cmd|"/c calc"!A1', until: world.in(5) });
    await world.decided();
    await pass(5);
    cycleId = (await group.cycleIn('proposed')).id;
    await pass(3);
    await world.api.post(`/cycles/${cycleId}/approve`);
    await group.cycleIn('waiting');
    await pass(1);
    await world.api.post(`/cycles/${cycleId}/outcome`, { outcome: 'succeeded' });
    await world.decided();
    await group.report('web-1', dpkgStatus({ p: '2.0' }));
    await world.decided();
  });

  it('has every day accounted for, from publication to the verified fix', async () => {
    const story = await storyOf(group, ID);
    expect(spent(story)).toEqual([
      'unknown-to-group 1',
      'policy 4',
      'exclusion 2',
      'policy 3',
      'pause 5',
      'approval 3',
      'person 1',
    ]);
    expect(story).toMatchObject({ state: 'verified', waitedDays: 19 });
    expect(story.summary).toContain(
      `by cycle ${cycleId}, as inventories confirm, after 19 days: 7 days while no cycle was due, ` +
        '5 days while the group was paused and 3 days for approval. That is within its deadline',
    );
    expect(story.events.map(({ kind }: any) => kind)).toEqual([
      'published',
      'received',
      'pending',
      'exclusion.added',
      'exclusion.expired',
      'decision.fire',
      'cycle.approved',
      'cycle.waiting',
      'cycle.succeeded',
      'cycle.verified',
      'resolved',
    ]);
  });

  it('shows as steps in the timeline', async () => {
    const { points, cycles, from } = await world.api.get(`${group.path}/timeline`);
    const levels = points.map(({ pendingCount }: any) => pendingCount).join('');
    expect(levels.replace(/(.)\1+/g, '$1')).toBe('01010');
    expect(new Set(points.map(({ threshold }: any) => threshold))).toEqual(new Set([500]));
    expect([from, cycles]).toMatchObject([start, [{ id: cycleId, trigger: 'time', state: 'succeeded' }]]);

    const span = { from: world.in(-17), to: world.in(-16) };
    const part = await world.api.get(`${group.path}/timeline?from=${span.from}&to=${span.to}`);
    expect(part).toMatchObject({ ...span, cycles: [], points: [{ at: span.from, pendingCount: 1 }] });
  });

  it('is found by word, id and cycle', async () => {
    const kinds = async (query: string) =>
      (await world.api.items(`/audit?order=oldest&${query}`)).map(({ kind }) => kind);
    const listing = ['exclusion.added', 'exclusion.expired', 'decision.fire', 'cycle.approved'];
    expect(await kinds('q=tls+BREAKS')).toEqual(['exclusion.added']);
    expect(await kinds(`advisory=${ID}`)).toEqual(listing);
    expect(await kinds(`q=${ID.toLowerCase()}`)).toEqual(expect.arrayContaining(listing));
    expect(await kinds(`cycle=${cycleId}&kind=decision`)).toEqual(['decision.fire']);
    for (const q of ['%25', "';--", 'breaks+nothing']) expect(await kinds(`q=${q}`)).toEqual([]);
  });

  it('exports as CSV in which no cell is a formula', async () => {
    await world.api.post(`${group.path}/pause`, { reason: 'a;=1+1\n@SUM(A1)' });
    const csv = await world.api.get(`/audit/export?format=csv&group=${group.name}&kind=group.paused`);
    const rows: any[] = parse(csv, { columns: true, bom: true });
    expect(rows.map(({ kind }) => kind)).toEqual(['group.paused', 'group.paused']);
    expect(rows[1].message).toContain("a;'=1+1\n'@SUM(A1)");
    expect(await world.api.get('/audit/export?format=csv&actor=nobody')).toMatch(/^\W*seq.*hash"\r\n$/);
  });

  describe('its decision', () => {
    const fired = async () => (await group.audit('decision.fire'))[0];

    it('is made again from its entry, live and from an export', async () => {
      expect((await world.api.get(`/audit/${(await fired()).seq}`)).recomputed).toEqual({
        agrees: true,
        explanation: 'From the recorded inputs the policy says: run a time cycle.',
      });
      await world.decided();
      const recomputed = (await world.api.items('/audit?kind=decision')).length;
      const lines = (await world.api.get('/audit/export')).split('\n');
      expect(await world.api.get('/audit/verify?recompute=true')).toMatchObject({ valid: true, recomputed });
      expect(await verifyExport(lines, [], recompute)).toMatchObject({ valid: true, recomputed });
      const denied = await verifyExport(lines, [], (entry) => recompute({ ...entry, data: {} }));
      expect(denied.firstBad).toMatchObject({ seq: (await group.audit('decision'))[0].seq });
    });

    it.each<[string, object, string]>([
      ['a date that had not come', { plannedAt: '2040-01-01T00:00:00.000Z' }, 'says: wait'],
      ['another trigger', { trigger: 'severity' }, 'run a time cycle'],
      ['a threshold that the costs do not give', { policy: { kind: 'hybrid' } }, 'the inputs give 14.5'],
      ['a sum that the list does not give', { cumulativeSeverity: 900 }, 'cumulative severity as 900'],
      ['a pause', { heldBy: 'pause' }, 'was paused'],
      ['a freeze', { freezes: [{ from: '2030-01-01', until: '2031-01-01' }] }, 'says: wait'],
      ['missing inputs', { costs: undefined }, 'costs'],
    ])('does not follow from %s', async (_name, change, explanation) => {
      const entry = await fired();
      expect(recompute({ ...entry, data: { ...entry.data, ...change } })).toEqual({
        agrees: false,
        explanation: expect.stringContaining(explanation),
      });
    });

    it('could not have been to wait', async () => {
      expect(recompute({ ...(await fired()), kind: 'decision.wait' })).toMatchObject({ agrees: false });
    });
  });
});

it('tells of soaking, a freeze, a withdrawal, and an advisory that never applied', async () => {
  const group = await world.api.group({
    soakHours: 24,
    policy: { thresholds: { days: 3 } },
    freezes: [{ from: world.in(5), until: world.in(50) }],
  });
  await group.upload([
    { id: 'NEW-1', published: world.in(0), severity: 'low' },
    { id: 'OLD-1', published: world.in(-90), severity: 'low' },
  ]);
  await world.decided();
  await group.change({
    freezes: [{ from: world.in(0), until: world.in(50) }],
    policy: { thresholds: { severity: 0 } },
  });
  for (const days of [1, 2]) await pass(days);
  const pending = await storyOf(group, 'NEW-1');
  expect([pending.state, spent(pending)]).toEqual(['pending', ['soak 1', 'freeze 2']]);

  await group.upload([{ id: 'NEW-1', published: world.in(-3), severity: 'low', withdrawn: world.in(0) }]);
  await world.decided();
  expect(await storyOf(group, 'NEW-1')).toMatchObject({ state: 'dropped', waitedDays: 3 });
  expect(await storyOf(group, 'OLD-1')).toMatchObject({ state: 'never-pending', waits: [] });
  expect((await world.api.call('GET', `${group.path}/advisories/NONE/story`)).status).toBe(404);
});

describe('tuning', () => {
  it('compares the policies, and each curve is lowest at its optimum', async () => {
    const group = await world.api.group({ costs: { setup: 1, disruption: 1 } });
    const { policies, curves, boundary, winner, whatIf } = await world.api.post(`${group.path}/tuning`, {
      costs: { setup: 4000, disruption: 400 },
    });
    const hybrid = policies.find(({ kind }: any) => kind === 'hybrid');
    expect([winner, hybrid.thresholds]).toEqual(['hybrid', whatIf.thresholds]);
    expect(hybrid.costPerDay).toBeCloseTo(565.139, 3);
    const lowest = (points: any[], kind: string) =>
      points.toSorted((one, other) => one[kind] - other[kind])[0];
    expect(lowest(curves.byDays, 'time')).toMatchObject({
      days: expect.closeTo(14.1421, 4),
      time: expect.closeTo(565.685, 3),
    });
    expect(lowest(curves.bySeverity, 'total').severity).toBeCloseTo(573.633, 3);
    expect(lowest(curves.byDays, 'hybrid').hybrid).toBeGreaterThanOrEqual(hybrid.costPerDay);
    expect(boundary).toMatchObject({ side: 'time', breakEven: expect.closeTo(282.843, 3) });
    expect((await world.api.get(group.path)).version).toBe(1);
  });

  it.each([
    { setup: 1e-9, disruption: 0 },
    { setup: 1e15, disruption: 1e15 },
  ])('draws curves for the costs %j', async (costs) => {
    const { curves } = await world.api.post(`${(await world.api.group()).path}/tuning`, { costs });
    const values = [...curves.byDays, ...curves.bySeverity].flatMap((point) => Object.values(point));
    expect(values.filter((value) => !Number.isFinite(value))).toEqual([]);
  });

  it('backtests settings that are not saved as it would once they are', async () => {
    const group = await world.api.group();
    await group.upload(
      [-90, -60, -50, -30, -9].flatMap((days) => world.advisories(2, 'low', { published: world.in(days) })),
    );
    const change = { weights: { low: 900 }, costs: { setup: 100 } };
    const saved = await world.api.get(`${group.path}/backtest`);
    const tried = await world.api.post(`${group.path}/backtest`, { change });
    await group.change(change);
    expect(tried).not.toEqual(saved);
    expect(tried).toEqual(await world.api.get(`${group.path}/backtest`));
  });

  it('restores an earlier version whole, as a new one', async () => {
    const group = await world.api.group({ deadlines: { days: { low: 30 } } });
    const original = await world.api.get(group.path);
    await group.change({
      policy: { kind: 'total', arrivalsPerDay: null, thresholds: { severity: 9 } },
      deadlines: { days: { low: null, high: 3 } },
      rollout: { hosts: ['a'], canary: 1 },
      freezes: [{ from: world.in(1), until: world.in(2) }],
    });
    const change = await world.api.get(`${group.path}/versions/1/change`);
    expect((await world.api.post(`${group.path}/what-if`, change)).settings).toEqual({
      ...original,
      version: 2,
    });
    expect((await world.api.call('POST', `${group.path}/versions/1/restore`, { version: 1 })).status).toBe(
      409,
    );
    expect((await world.api.call('POST', `${group.path}/versions/9/restore`)).status).toBe(404);
    const restored = await world.api.post(`${group.path}/versions/1/restore`, { reason: 'too eager' });
    expect(restored).toEqual({ ...original, version: 3 });
    expect((await group.audit('group.updated')).at(-1).data.reason).toBe('Back to version 1: too eager');
  });
});

it('lists the statuses as each group gives its own, and executors without their commands', async () => {
  const statuses = await world.api.items('/statuses');
  const groups = await world.api.items('/groups');
  expect(statuses).toEqual(
    await Promise.all(groups.map(({ name }) => world.api.get(`/groups/${name}/status`))),
  );
  expect(await world.api.items('/executors')).toContainEqual({ name: 'record', kind: 'command' });
});
