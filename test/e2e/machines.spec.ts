// The suites' database is external, so the service must reckon with workers on other machines.
import { existsSync } from 'node:fs';
import { hostname } from 'node:os';
import { GroupHandle } from '../support/api.js';
import { scrape } from '../support/metrics.js';
import { inspectQueue } from '../support/queue.js';
import { RunningService } from '../support/running-service.js';
import { eventually } from '../support/waiting.js';

const world = RunningService.forSuite();

function declareOn(machine: string) {
  const run = ['/bin/sh', '-c', 'cat >> "runs-$PATCHTIDE_GROUP"'];
  world.home.declare({}, { bound: { kind: 'command', run, machine } });
}

async function dueGroup() {
  const group = await world.api.group({ executor: 'bound' });
  await group.upload(world.advisories(6, 'critical'));
  return group;
}

it.each(['apt', 'dnf'])('runs nothing with a %s executor that names no machine', async (kind) => {
  const [root, preHook] = [world.home.file('no-system'), ['touch', 'has-run']];
  world.home.declare({}, { bound: { kind, host: 'web-1', root, preHook } });
  const { outcome } = await (await dueGroup()).cycleIn('failed');
  expect(outcome).toMatch(/^Nothing ran: .*set its "machine"/);
  expect(existsSync(world.home.file('has-run'))).toBe(false);
});

it("leaves another machine's cycle queued, and that machine finds it without a job", async () => {
  declareOn('elsewhere.invalid');
  const due = await dueGroup();
  await world.ask('runCycle', (await due.cycleIn('queued')).id);
  expect(await due.story()).toEqual(['severity queued']);
  const awaitsWorker = async () =>
    (await scrape(world.api.url))[`patchtide_group_awaits_worker{group="${due.name}"}`];
  expect(await awaitsWorker()).toBe(1);

  await world.restart(['api']);
  await inspectQueue(world, 'patch-cycle', (queue) => queue.obliterate({ force: true }));
  await eventually(
    'the outbox to empty',
    async () => (await world.sql('SELECT FROM outbox_job')).length === 0,
  );
  expect(world.home.runs(due)).toEqual([]);

  declareOn(hostname().toUpperCase());
  await world.restart(['api', 'worker']);
  await new GroupHandle(world.api, due.name, due.feed).cycleIn('succeeded');
  expect(world.home.runs(due)).toHaveLength(1);
  expect(await awaitsWorker()).toBe(0);
});
