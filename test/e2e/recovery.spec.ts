import { GroupHandle } from '../support/api.js';
import { isAlive } from '../support/liveness.js';
import { inspectQueue } from '../support/queue.js';
import { RunningService } from '../support/running-service.js';
import { eventually } from '../support/waiting.js';

const world = RunningService.forSuite();

/** The same group on the service's new port. */
const again = (group: GroupHandle) => new GroupHandle(world.api, group.name, group.feed);

async function dueGroup(executor: string) {
  const group = await world.api.group({ executor });
  await group.upload(world.advisories(6, 'critical'));
  return group;
}

async function runningGroup(executor: string) {
  const group = await dueGroup(executor);
  await eventually('the command to start', () => world.home.runs(group).length === 1);
  return group;
}

/** As if the worker had been out of reach for the whole lease. It renews every second, so this may need a retry. */
async function loseLease(group: GroupHandle) {
  const { id } = await group.cycleIn('running');
  await eventually('the lease to lapse', async () => {
    await world.ask('skipStopwatch', 20_000);
    await world.decided();
    return (await group.cycles())[0].state === 'interrupted';
  });
  return id;
}

describe('the queue', () => {
  afterEach(() => world.restart());

  it('holds exactly one job for a fired cycle, and is rebuilt after it is emptied', async () => {
    await world.restart(['api', 'controller']);
    const group = await dueGroup('record');
    const { id } = await group.cycleIn('queued');
    await Promise.all([world.decided(), world.decided(), world.decided()]);
    const jobs = () =>
      inspectQueue(world, 'patch-cycle', async (queue) => (await queue.getJobs()).map(({ data }) => data));
    expect(await jobs()).toEqual([{ cycleId: id }]);

    await world.restart(['api']);
    for (const name of ['patch-cycle', 'control'])
      await inspectQueue(world, name, (queue) => queue.obliterate({ force: true }));
    expect(await jobs()).toEqual([]);

    await world.restart();
    await again(group).cycleIn('succeeded');
    expect(world.home.runs(group)).toHaveLength(1);
  });

  it('may lose a wake-up, which the sweep makes good', async () => {
    await world.restart(['api']);
    const group = await world.api.group({ executor: 'record' });
    await world.decided();
    await group.upload(world.advisories(6, 'critical'));
    await eventually(
      'the outbox to empty',
      async () => (await world.sql('SELECT FROM outbox_job')).length === 0,
    );
    await inspectQueue(world, 'control', (queue) => queue.obliterate({ force: true }));

    await world.goTo(world.in(0));
    expect(await group.story()).toEqual(['severity queued']);
  });

  it('may hold a cycle many times, which still runs once', async () => {
    await world.restart(['api', 'controller']);
    const group = await dueGroup('record');
    const { id } = await group.cycleIn('queued');
    for (let copy = 0; copy < 5; copy++)
      await world.ask('addJob', { queue: 'patch-cycle', data: { cycleId: id } });

    await Promise.all(Array.from({ length: 5 }, () => world.ask('runCycle', id)));
    await world.restart();
    await eventually('the copies to be taken', () =>
      inspectQueue(world, 'patch-cycle', async (queue) => (await queue.getJobs()).length === 0),
    );
    expect(await again(group).story()).toEqual(['severity succeeded']);
    expect(world.home.runs(group)).toHaveLength(1);
  });

  it('does not run a queued cycle with an executor or an advisory that has since been dropped', async () => {
    await world.restart(['api', 'controller']);
    const [switched, trimmed] = [await dueGroup('record'), await dueGroup('record')];
    for (const group of [switched, trimmed]) await group.cycleIn('queued');
    await switched.change({ executor: 'manual' });
    const [advisory] = await trimmed.pendingIds();
    await world.api.post(`${trimmed.path}/exclusions`, {
      advisory,
      reason: 'Broken',
      expiresAt: world.in(1),
    });

    await world.restart();
    expect(await world.settled(again(switched))).toEqual(['severity cancelled', 'severity waiting']);
    expect(await world.settled(again(trimmed))).toEqual(['severity cancelled']);
    expect([world.home.runs(switched), world.home.runs(trimmed)]).toEqual([[], []]);
  });

  it('does not start a queued cycle of a group that was paused meanwhile', async () => {
    await world.restart(['api', 'controller']);
    const group = await dueGroup('record');
    const { id } = await group.cycleIn('queued');
    await world.api.post(`${group.path}/pause`);
    await world.ask('runCycle', id);
    expect(await group.story()).toEqual(['severity queued']);

    await world.restart();
    await world.api.post(`${group.path}/resume`);
    expect(await world.settled(again(group))).toEqual(['severity succeeded']);
  });
});

describe('an interrupted cycle', () => {
  it('waits for an operator, however long and even through a resume', async () => {
    let group = await runningGroup('gated');
    await world.restart();
    group = again(group);
    expect(isAlive(world.home.commandPid(group))).toBe(false);
    await world.api.post(`${group.path}/resume`);
    await world.goTo(world.in(100));
    expect(await world.settled(group)).toEqual(['severity interrupted']);
    expect(await group.status()).toMatchObject({ state: 'held', heldUntil: null, pendingCount: 6 });

    world.home.openGate(group);
    await world.api.post(`/cycles/${(await group.cycles())[0].id}/retry`);
    expect(await world.settled(group)).toEqual(['severity interrupted', 'manual succeeded']);
  });

  it('also comes of a command that something else kills, and can be cancelled', async () => {
    const group = await runningGroup('gated');
    process.kill(world.home.commandPid(group), 'SIGKILL');
    const { id } = await group.cycleIn('interrupted');
    expect(await group.status()).toMatchObject({ state: 'held', heldUntil: null });
    expect((await world.api.post(`/cycles/${id}/cancel`)).state).toBe('cancelled');
  });

  it('can be settled by a report instead of a second run', async () => {
    let group = await runningGroup('gated');
    await world.restart();
    group = again(group);
    await world.api.post(`/cycles/${(await group.cycles())[0].id}/outcome`, { outcome: 'succeeded' });
    expect(await world.settled(group)).toEqual(['severity succeeded']);
    expect(world.home.runs(group)).toHaveLength(1);
  });

  it('runs again by itself when its executor is idempotent, but backs off the second time', async () => {
    const group = await runningGroup('gated-idempotent');
    await world.restart();
    await eventually('the second run', () => world.home.runs(group).length === 2);
    await world.restart();
    expect(await world.settled(again(group))).toEqual(['severity interrupted', 'severity interrupted']);

    world.home.openGate(group);
    await world.goTo(world.in(1 / 96));
    expect((await world.settled(again(group))).at(-1)).toBe('severity succeeded');
  });

  it('takes the result of a worker that was only out of reach', async () => {
    const group = await runningGroup('gated');
    await loseLease(group);
    world.home.openGate(group);
    await group.cycleIn('succeeded');
    expect(await group.status()).toMatchObject({ pendingCount: 0, alerts: [] });
    expect(world.home.runs(group)).toHaveLength(1);
  });

  it('has its command ended once the group has moved on', async () => {
    const group = await runningGroup('gated');
    const id = await loseLease(group);
    await world.api.post(`/cycles/${id}/outcome`, { outcome: 'failed' });
    await eventually('the command to end', () => !isAlive(world.home.commandPid(group)));
    expect(await group.story()).toEqual(['severity failed']);
  });
});

it('carries on after every database connection is cut', async () => {
  const group = await runningGroup('gated');
  await world.sql(
    'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
  );
  world.home.openGate(group);
  await eventually(
    'the result',
    async () => (await world.api.call('GET', `${group.path}/status`)).body.pendingCount === 0,
  );

  await group.upload(world.advisories(6, 'critical'));
  expect(await world.settled(group)).toEqual(['severity succeeded', 'severity succeeded']);
  expect(await world.api.get('/audit/verify')).toMatchObject({ valid: true });
});
