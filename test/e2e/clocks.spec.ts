// What a clock that was wrong for a moment leaves behind.
import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { GroupHandle } from '../support/api.js';
import { takeJobAndDie } from '../support/queue.js';
import { RunningService } from '../support/running-service.js';
import { eventually } from '../support/waiting.js';

const world = RunningService.forSuite();

async function aYearAhead(work: () => Promise<unknown>) {
  const trueTime = world.in(0);
  await world.goTo(world.in(365));
  await work();
  await world.setTime(trueTime);
}

it("restarts a group's clock that a jump has put in the future", async () => {
  const group = await world.api.group({ policy: { thresholds: { days: 10 } } });
  await aYearAhead(() => group.cycleIn('skipped'));
  await world.decided();
  expect((await group.status()).nextPlannedAt).toBe(world.in(10));
  expect(await group.audit('group.replanned')).toMatchObject([{ actor: 'system:controller' }]);
});

it('does not believe a clock from before the group was made', async () => {
  const group = await world.api.group({ policy: { thresholds: { days: 10 } } });
  const trueTime = world.in(0);
  await world.goTo('1970-01-02T00:00:00.000Z');
  await world.goTo(trueTime);
  expect((await group.status()).nextPlannedAt).toBe(world.in(10));
  expect(await group.story()).toEqual([]);
});

it("does not wait for a window of the wrong clock's", async () => {
  const freezes = [{ from: world.in(300), until: world.in(400) }];
  const group = await world.api.group({ executor: 'record', freezes, policy: { kind: 'total' } });
  const advisories = world.advisories(20, 'critical');
  await aYearAhead(async () => {
    await group.upload(advisories);
    await eventually('the hold', async () => (await group.audit('decision.hold')).length > 0);
  });
  await world.decided();
  expect(await group.cycles()).toHaveLength(1);
  await group.cycleIn('succeeded');
});

it('takes the next batch at once, although the last was dated by a fast clock', async () => {
  const rollout = { hosts: ['a', 'b'], batch: 1 };
  const group = await world.api.group({ executor: 'gated', rollout, policy: { kind: 'total' } });
  await group.upload(world.advisories(20, 'critical'));
  await eventually('the first batch', () => world.home.runs(group).length === 1);
  await world.api.post(`${group.path}/pause`);
  await aYearAhead(async () => {
    world.home.openGate(group);
    await group.cycleIn('queued');
  });
  await world.api.post(`${group.path}/resume`);
  expect(await world.settled(group)).toEqual(['severity succeeded']);
});

it("leaves a living worker's cycle alone, whatever time its lease shows", async () => {
  const group = await world.api.group({ executor: 'gated' });
  await group.upload(world.advisories(6, 'critical'));
  const { id } = await group.cycleIn('running');
  await world.sql("UPDATE cycle SET lease_until = now() - interval '1 year' WHERE id = $1", [id]);
  await world.decided();
  expect(await group.story()).toEqual(['severity running']);
  world.home.openGate(group);
  await group.cycleIn('succeeded');
});

it("polls a feed whose lock a dead process's fast clock has dated", async () => {
  world.home.declare({ folders: { inbox: 'inbox' } });
  mkdirSync(world.home.file('inbox'));
  writeFileSync(world.home.file('inbox/list.json'), JSON.stringify(world.advisories(1, 'low')));
  const [{ next }] = await world.sql('SELECT coalesce(max(id), 0) + 1 AS next FROM feed');
  const lock = world.home.file(`downloads/${next}.lock`);
  mkdirSync(lock, { recursive: true });
  utimesSync(lock, new Date(), new Date(Date.now() + 86_400_000));

  await world.api.post('/feeds', { name: 'inbox', kind: 'folder', folder: 'inbox' });
  await eventually('the poll', async () => (await world.api.get('/feeds/inbox')).health === 'ok');
  expect(await world.sql("SELECT id FROM feed WHERE name = 'inbox'")).toEqual([{ id: next }]);
});

describe('with no worker', () => {
  beforeEach(() => world.restart(['api', 'controller']));
  afterEach(() => world.restart());

  it("interrupts a dead worker's cycle, although its lease shows a time far ahead", async () => {
    const group = await world.api.group({ executor: 'record' });
    await group.upload(world.advisories(6, 'critical'));
    const { id } = await group.cycleIn('queued');
    await world.sql(
      "UPDATE cycle SET state = 'running', lease_until = now() + interval '1 year' WHERE id = $1",
      [id],
    );
    await world.decided();
    await world.ask('skipStopwatch', 20_000);
    await world.decided();
    expect(await group.story()).toEqual(['severity interrupted']);
  });

  it("runs a cycle and sends its notice, although dead workers' fast clocks have locked their jobs", async () => {
    world.home.declare({ channels: { ops: { kind: 'slack', url: 'https://127.0.0.1:1/' } } });
    const group = await world.api.group({ executor: 'record', notifications: { channels: ['ops'] } });
    await group.upload(world.advisories(6, 'critical'));
    const { id } = await group.cycleIn('queued');
    const [notice] = await world.api.items(`/notifications?group=${group.name}`);
    const take = (queue: string, prefix: string) =>
      eventually(`a job for ${prefix}`, async () => (await takeJobAndDie(world, queue))?.startsWith(prefix));
    for (let death = 0; death < 2; death++) {
      await world.decided();
      await take('patch-cycle', `cycle-${id}-`);
      await take('notify', `notification-${notice.id}-`);
    }

    await world.restart();
    await new GroupHandle(world.api, group.name, group.feed).cycleIn('succeeded');
    expect(world.home.runs(group)).toHaveLength(1);
    const sent = async () => (await world.api.items(`/notifications?group=${group.name}`)).at(-1).attempts;
    expect(await eventually('an attempt', sent)).toBe(1);
  });

  it('tries a notification at once, although a fast clock dated it', async () => {
    world.home.declare({ channels: { ops: { kind: 'slack', url: 'https://127.0.0.1:1/' } } });
    const trueTime = world.in(0);
    await world.setTime(world.in(1));
    const group = await world.api.group({
      notifications: { channels: ['ops'] },
      approval: { mode: 'always' },
    });
    await group.upload(world.advisories(6, 'critical'));
    await group.cycleIn('proposed');
    await world.setTime(trueTime);
    await world.restart();
    const attempts = async () => (await world.api.items(`/notifications?group=${group.name}`))[0].attempts;
    expect(await eventually('an attempt', attempts)).toBe(1);
  });
});
