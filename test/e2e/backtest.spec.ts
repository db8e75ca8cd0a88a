import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import pg from 'pg';
import { DAY_MS } from '#libs/clock';
import type { GroupHandle } from '../support/api.js';
import { RunningService } from '../support/running-service.js';

const world = RunningService.forSuite();
const ESTIMATED = { arrivalsPerDay: undefined, meanSeverity: undefined };

/** A release every Tuesday at 17:00 for a year and more, and one surprise at dawn on the day after `start`. */
function generateHistory(start: number, days: number) {
  const rows = [];
  for (let day = -400; day < days; day++) {
    const at = new Date(start + day * DAY_MS);
    at.setUTCHours(day === 1 ? 5 : 17);
    const bands = at.getUTCDay() === 2 ? ['high', 'high', 'medium', day % 3 ? 'low' : 'high'] : [];
    if (day === 1) bands.push(...Array<string>(6).fill('critical'));
    rows.push(...bands.flatMap((band) => world.advisories(1, band, { published: at.toISOString() })));
  }
  return rows;
}

async function cyclesOf(group: GroupHandle) {
  return (await group.cycles())
    .filter(({ state }) => state !== 'skipped')
    .map(({ createdAt, trigger, advisoryCount, cumulativeSeverity }) => ({
      at: createdAt,
      trigger,
      count: advisoryCount,
      severity: cumulativeSeverity,
    }));
}

it('runs the very cycles that its backtest shows', async () => {
  const [from, to] = [world.in(0), world.in(5.1)];
  const history = generateHistory(Date.parse(from), 6);
  const feed = await world.api.feed();
  await world.api.upload(
    feed,
    history.filter(({ published }) => published < from),
  );
  const groups: Record<string, GroupHandle> = {};
  for (const kind of ['hybrid', 'adaptive', 'monthly-critical']) {
    groups[kind] = await world.api.group({
      feeds: [feed],
      since: from,
      costs: { setup: 100, disruption: 150 },
      policy: { kind, ...ESTIMATED },
      executor: 'record',
    });
  }

  // The service sees each release only when its time has come, and wakes for nothing else but its own dates.
  for (;;) {
    const statuses = await Promise.all(Object.values(groups).map((group) => group.status()));
    const release = history.find(({ published }) => published > world.in(0))?.published ?? to;
    const [next] = [release, to, ...statuses.map(({ nextPlannedAt }) => nextPlannedAt)].sort();
    if (next === to) break;
    // A replay knows a release at its very instant. Live, it must be stored before a date at that instant is due.
    const isPlanned = statuses.some(({ nextPlannedAt }) => nextPlannedAt === next);
    await world.setTime(new Date(Date.parse(next) - (isPlanned ? 1 : 0)).toISOString());
    if (next === release)
      await world.api.upload(
        feed,
        history.filter(({ published }) => published === next),
      );
    await world.decided();
    await world.setTime(next);
    for (const { nextPlannedAt, policy } of statuses) {
      if (next === release || next === nextPlannedAt) await world.settled(groups[policy]!);
    }
  }
  await world.setTime(to);

  const { policies } = await world.api.get(`${groups.hybrid!.path}/backtest?from=${from}&to=${to}`);
  for (const [kind, group] of Object.entries(groups)) {
    const cycles = await cyclesOf(group);
    expect([kind, cycles]).toEqual([kind, policies[kind].log.map(({ planned, ...cycle }: any) => cycle)]);
    expect(new Set(cycles.map(({ trigger }) => trigger)).size).toBe(2);
  }
  expect(policies.adaptive.log).not.toEqual(policies.hybrid.log);

  const { data } = (await groups.adaptive!.audit('decision.fire'))[0];
  expect(data.course).toMatchObject({ kind: 'adaptive', plannedAt: Date.parse(data.plannedAt) });
  const [{ message }] = await groups['monthly-critical']!.audit('decision.fire');
  expect(message).toContain('a critical advisory is pending');
});

it("backtests with the group's own filters and weights, and refuses clearly", async () => {
  const group = await world.api.group({ filters: { packages: ['mine'] }, weights: { high: 7 } });
  expect(await world.api.call('GET', `${group.path}/backtest`)).toMatchObject({
    status: 409,
    body: { detail: expect.stringContaining('no history yet') },
  });
  await group.upload(
    ['mine', 'other'].flatMap((name) =>
      world.advisories(2, 'high', { published: world.in(-5), packages: [name] }),
    ),
  );
  const query = `from=${world.in(-10)}&disruptionCost=0`;
  expect(await world.api.get(`${group.path}/backtest?${query}`)).toMatchObject({
    patches: 2,
    weeklySeverity: [14, 0],
    costs: { setup: 4000, disruption: 0 },
    current: 'hybrid',
  });
  expect(await world.api.get(`${group.path}/backtest.html?${query}`)).toContain(
    `<h1>Backtest of group ${group.name}`,
  );
  for (const bad of ['setupCost=0', 'disruptionCost=', 'from=soon', `from=${world.in(1)}`]) {
    expect([bad, (await world.api.call('GET', `${group.path}/backtest?${bad}`)).status]).toEqual([bad, 400]);
  }
});

it('backtests a file from the command line', async () => {
  const report = world.home.file('report.html');
  const flags =
    '--setup-cost 400 --disruption-cost 40 --from 2026-01-01 --to 2026-01-12 --weight high=2 --json';
  const args = [
    'bin/patchtide.js',
    'backtest',
    'examples/advisories.csv',
    ...flags.split(' '),
    '--html',
    report,
  ];
  const { hindsight, policies } = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout);
  // A high on the 6th and a medium on the 11th.
  expect(hindsight.cost).toBe(2 * 6 + 5);
  expect(policies.weekly).toMatchObject({ cost: 400 + 2 * 2 + 5, cycles: 1, unplanned: 0 });
  expect(readFileSync(report, 'utf8')).toContain('<svg');
});

it('goes on answering while backtests are stuck, and turns away a fifth', async () => {
  const group = await world.api.group();
  await group.upload(world.advisories(1, 'low', { published: world.in(-5) }));
  const blocker = new pg.Client(world.databaseUrl);
  await blocker.connect();
  await blocker.query('BEGIN; LOCK TABLE advisory');
  const path = `${group.path}/backtest?from=${world.in(-6)}`;
  const statuses = Array.from({ length: 5 }, async () => (await world.api.call('GET', path)).status);
  try {
    expect(await Promise.race(statuses)).toBe(503);
    expect((await world.api.get(group.path)).name).toBe(group.name);
  } finally {
    await blocker.end();
  }
  expect((await Promise.all(statuses)).sort()).toEqual([200, 200, 200, 200, 503]);
});

it('previews a calendar policy, drops pins that it cannot use, and takes no new ones', async () => {
  const group = await world.api.group({ policy: { thresholds: { days: 3 } } });
  const change = { policy: { kind: 'fortnightly' } };
  expect(await world.api.post(`${group.path}/what-if`, change)).toMatchObject({
    nextPlannedAt: world.in(14),
    explanation: expect.stringContaining('every 14 days'),
  });
  expect((await group.status()).nextPlannedAt).toBe(world.in(3));
  await group.change(change);
  expect(await group.status()).toMatchObject({ policy: 'fortnightly', nextPlannedAt: world.in(14) });
  const refused = await world.api.call('PATCH', group.path, { policy: { thresholds: { days: 3 } } });
  expect(refused.body.detail).toContain('takes no pins');
});

it('does not plan a weekly date twice when its list was fixed early for approval', async () => {
  const group = await world.api.group({
    policy: { kind: 'weekly' },
    approval: { mode: 'always' },
    executor: 'record',
  });
  const [first, second] = [world.in(7), world.in(14)];
  await group.upload(world.advisories(1, 'low'));
  await world.goTo(world.in(6.5));
  await world.api.post(`/cycles/${(await group.cycleIn('proposed')).id}/approve`);
  await group.upload(world.advisories(1, 'low'));
  await world.goTo(first);
  expect(await world.settled(group)).toEqual(['time succeeded']);
  expect((await group.status()).nextPlannedAt).toBe(second);
});

it('says when history came after an adaptive course was planned', async () => {
  const group = await world.api.group({ policy: { kind: 'adaptive', ...ESTIMATED } });
  const { nextPlannedAt } = await group.status();
  await group.upload(generateHistory(Date.parse(world.in(0)), -2));
  expect(await group.status()).toMatchObject({
    nextPlannedAt,
    warnings: expect.arrayContaining([expect.stringContaining('group replan')]),
  });
  const replanned = await world.api.post(`${group.path}/replan`);
  expect(replanned.nextPlannedAt).not.toBe(nextPlannedAt);
  expect(replanned.warnings.join()).not.toContain('group replan');
});
