import { Api } from '../support/api.js';
import { forgetProxies, startMailServer, startWebhookReceiver } from '../support/receivers.js';
import { RunningService } from '../support/running-service.js';
import { eventually } from '../support/waiting.js';

const world = RunningService.forSuite();
let hook: Awaited<ReturnType<typeof startWebhookReceiver>>;
let mail: Awaited<ReturnType<typeof startMailServer>>;

beforeEach(async () => {
  forgetProxies();
  [hook, mail] = [await startWebhookReceiver(), await startMailServer()];
  const { url, secret } = hook;
  const smtp = {
    kind: 'smtp',
    host: '127.0.0.1',
    port: mail.port,
    tls: 'none',
    from: 'patchtide@example.org',
    to: ['ops@example.org'],
  };
  const channels = { hook: { kind: 'webhook', url, secret }, mail: { ...smtp, events: ['cycle.failed'] } };
  world.home.declare({ channels }, { remote: { kind: 'webhook', url, secret } });
});
// Or the next test's receiver could hear of this one's groups.
afterEach(async () => {
  for (const { name } of await world.api.items('/groups'))
    await world.api.ok('PATCH', `/groups/${name}`, { notifications: null });
  await told();
  await Promise.all([hook.close(), mail.close()]);
});

const notifications = { channels: ['hook', 'mail'] };

/** What the receiver has been told, once nothing waits to be sent. */
async function told() {
  await world.decided();
  await eventually(
    'the deliveries',
    async () =>
      (await world.sql("SELECT FROM notification WHERE state = 'pending' AND last_error IS NULL")).length ===
      0,
  );
  return hook.requests.map(({ body }: any) => body.type);
}

it('tells of a coming cycle, an approval and the end, signed, each once and only to channels that want it', async () => {
  const group = await world.api.group({
    executor: 'fails-until-gate',
    policy: { thresholds: { days: 5 } },
    approval: { mode: 'always', leadHours: 2 },
    notifications,
  });
  await group.upload(world.advisories(1, 'low'));
  expect(await told()).toEqual([]);
  await world.goTo(world.in(4));
  await group.upload(world.advisories(1, 'low'));
  expect(await told()).toEqual(['cycle.coming']);

  await world.goTo(world.in(1));
  await told();
  await world.api.post(`/cycles/${(await group.cycleIn('proposed')).id}/approve`);
  await group.cycleIn('failed');
  expect(await told()).toEqual(['cycle.coming', 'approval.needed', 'cycle.failed']);
  expect(mail.messages).toMatchObject([
    { to: ['ops@example.org'], subject: expect.stringMatching(/cycle \d+ failed/) },
  ]);

  world.home.openGate(group);
  await group.change({ approval: null });
  await world.api.post(`${group.path}/resume`);
  await group.cycleIn('succeeded');
  expect(await told()).toContain('cycle.finished');
  expect(hook.requests.filter(({ verified }) => !verified)).toEqual([]);
});

it('tells of a deadline at risk and of a stale feed, with no event but the clock', async () => {
  const group = await world.api.group({
    policy: { kind: 'total' },
    deadlines: { days: { low: 20 } },
    notifications,
  });
  await group.upload(world.advisories(1, 'low'));
  await world.api.post(`${group.path}/pause`);
  expect(await told()).toEqual(['deadline.at-risk']);
  await world.goTo(world.in(14));
  await world.goTo(world.in(1));
  expect(await told()).toEqual(['deadline.at-risk', 'feed.stale']);
  await world.goTo(world.in(6));
  await told();
  expect(hook.requests.at(-1)).toMatchObject({
    body: { type: 'deadline.at-risk', data: { missed: true } },
  });
});

it('retries with the same id, and gives up on the record', async () => {
  const latest = async () => (await world.api.get('/notifications?limit=1')).items[0];
  const attempted = (attempts: number) =>
    eventually(`attempt ${attempts}`, async () => {
      await world.goTo(world.in(1 / 1440));
      const found = await latest();
      return hook.requests.length >= attempts && found.state !== 'pending' && found;
    });

  hook.answerNext(503);
  await world.api.post('/channels/hook/test');
  expect(await attempted(2)).toMatchObject({ state: 'sent', attempts: 2, lastError: null });
  expect(new Set(hook.requests.map(({ headers }) => headers['webhook-id'])).size).toBe(1);

  hook.answerNext(404, 404, 404);
  await world.api.post('/channels/hook/test');
  expect(await attempted(5)).toMatchObject({ state: 'failed', lastError: expect.stringContaining('404') });
  expect(await world.api.items('/audit?kind=notification')).toHaveLength(1);
});

it('hands a cycle to a webhook executor, which reports back for each host with its own token', async () => {
  const group = await world.api.group({ executor: 'remote', rollout: { hosts: ['a', 'b'] } });
  await group.upload(world.advisories(6, 'critical'));
  const { body, verified } = (await eventually('the webhook', () => hook.requests[0])) as any;
  expect([verified, body.hosts, await group.story()]).toEqual([true, ['a', 'b'], ['severity running']]);

  const path = body.callback.url.replace(`${world.api.url}/api/v1`, '');
  const report = {
    outcome: 'failed',
    hosts: [
      { host: 'a', outcome: 'succeeded' },
      { host: 'b', outcome: 'failed', message: 'No space' },
    ],
  };
  const receiver = new Api(world.api.url, body.callback.token);
  expect((await world.api.call('POST', path, report)).status).toBe(401);
  expect((await receiver.call('GET', '/groups')).status).toBe(401);
  await receiver.post(path, report);
  const { id } = await group.cycleIn('partial');
  expect((await world.api.get(`/cycles/${id}`)).hosts).toMatchObject([
    { state: 'succeeded' },
    { state: 'failed', message: 'No space' },
  ]);
  expect([
    (await receiver.call('POST', path, report)).status,
    (await receiver.call('POST', path, { outcome: 'succeeded' })).status,
  ]).toEqual([204, 409]);
});
