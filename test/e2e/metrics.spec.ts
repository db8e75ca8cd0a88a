import { once } from 'node:events';
import { get } from 'node:http';
import { unique } from '../support/api.js';
import { fetchMetrics, scrape } from '../support/metrics.js';
import { RunningService } from '../support/running-service.js';
import { eventually } from '../support/waiting.js';

const world = RunningService.forSuite();
const DAY = 86_400;

async function ofGroup({ name }: { name: string }) {
  await world.decided();
  const suffix = `{group="${name}"}`;
  return Object.fromEntries(
    Object.entries(await scrape(world.api.url))
      .filter(([series]) => series.endsWith(suffix))
      .map(([series, value]) => [series.slice('patchtide_group_'.length, -suffix.length), value]),
  );
}

it('give what the status gives, follow a cycle, and go with the group', async () => {
  const group = await world.api.group({ executor: 'record', deadlines: { days: { high: 30 } } });
  await group.upload(world.advisories(3, 'high'));
  await world.goTo(world.in(2));
  const status = await group.status();
  expect(status.cumulativeSeverity).toBeGreaterThan(0);
  expect(await ofGroup(group)).toEqual({
    cumulative_severity: status.cumulativeSeverity,
    pending_advisories: 3,
    threshold_severity: expect.closeTo(744.185, 2),
    threshold_seconds: expect.closeTo(14.5009 * DAY, -2),
    elapsed_seconds: status.elapsedDays * DAY,
    next_cycle_seconds: (Date.parse(status.nextPlannedAt) - Date.parse(world.in(0))) / 1000,
    next_deadline_seconds: 28 * DAY,
    deadline_at_risk: 0,
    paused: 0,
    needs_operator: 0,
    awaits_worker: 0,
    unsuccessful_runs: 0,
  });

  await world.api.post(`${group.path}/cycles`);
  await world.settled(group);
  expect(await ofGroup(group)).toMatchObject({ cumulative_severity: 0, elapsed_seconds: 0 });
  await world.api.ok('DELETE', group.path);
  expect(await ofGroup(group)).toEqual({});
  expect(await scrape(world.api.url)).toMatchObject({
    'patchtide_cycle_outcomes_total{outcome="succeeded"}': 1,
    'patchtide_cycle_outcomes_total{outcome="failed"}': 0,
  });
});

it('show a run that was cut off, a pause and a missed deadline', async () => {
  const group = await world.api.group({ executor: 'slow', deadlines: { days: { low: 5 } } });
  await group.upload(world.advisories(1, 'low'));
  await world.api.post(`${group.path}/cycles`);
  await group.cycleIn('failed');
  await world.api.post(`${group.path}/pause`);
  await world.goTo(world.in(6));
  expect(await ofGroup(group)).toMatchObject({
    needs_operator: 1,
    unsuccessful_runs: 1,
    paused: 1,
    deadline_at_risk: 1,
    next_deadline_seconds: -DAY,
  });
});

it('show how old a feed is', async () => {
  const feed = await world.api.feed();
  await world.api.upload(feed, world.advisories(2, 'low'));
  await world.goTo(world.in(15));
  expect(await scrape(world.api.url)).toMatchObject({
    [`patchtide_feed_age_seconds{feed="${feed}"}`]: 15 * DAY,
    [`patchtide_feed_advisories{feed="${feed}"}`]: 2,
    [`patchtide_feed_health{feed="${feed}",health="stale"}`]: 1,
    [`patchtide_feed_health{feed="${feed}",health="ok"}`]: 0,
  });
});

it('are for readers and for a monitor token, which can do nothing else', async () => {
  const statuses: Record<string, number> = {};
  for (const role of ['monitor', 'viewer', 'uploader', 'calendar']) {
    const { token } = await world.api.post('/tokens', { name: unique(role), role });
    statuses[role] = (await fetchMetrics(world.api.url, token)).status;
  }
  expect(statuses).toEqual({ monitor: 200, viewer: 200, uploader: 403, calendar: 403 });
  expect((await fetchMetrics(world.api.url)).headers.get('content-type')).toContain('text/plain');
});

it('count requests by route and not by path', async () => {
  await world.api.call('GET', '/groups/no-such-group/status');
  await world.api.call('GET', '/no-such-route');
  const series = Object.keys(await scrape(world.api.url)).join('\n');
  expect(series).toContain('_count{method="GET",route="/api/v1/groups/:name/status",status="404"}');
  expect(series).not.toContain('no-such');
});

it('show the work that waits while no controller or worker runs', async () => {
  const group = await world.api.group({ executor: 'record' });
  await group.upload(world.advisories(1, 'low'));
  await world.restart(['api']);
  await world.api.post(`${group.path}/cycles`);
  await world.api.post(`${group.path}/replan`);
  await world.setTime(world.in(1));
  const waiting = 'patchtide_queue_jobs{queue="patch-cycle",state="waiting"}';
  await eventually('the job to reach the queue', async () => (await scrape(world.api.url))[waiting] === 1);
  expect(await scrape(world.api.url)).toMatchObject({
    'patchtide_open_cycles{state="queued"}': 1,
    patchtide_decision_delay_seconds: DAY,
  });
});

it('need no token only from this machine, and only while nothing exposes them', async () => {
  const statusWith = async (headers: Record<string, string>) => {
    const [answer] = await once(get(`${world.api.url}/metrics`, { headers }), 'response');
    return answer.resume().statusCode;
  };
  expect(await statusWith({})).toBe(200);
  expect(await statusWith({ host: 'patchtide.example.org' })).toBe(401);
  expect(await statusWith({ 'x-forwarded-for': '203.0.113.9' })).toBe(401);
  expect(await statusWith({ authorization: 'Bearer wrong' })).toBe(401);
  await world.restart(['api'], { PATCHTIDE_PUBLIC_URL: 'https://patchtide.example.org' });
  expect(await statusWith({})).toBe(401);
});
