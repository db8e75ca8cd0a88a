import { writeFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { persist } from './persist.js';
import { STEPS } from './steps.js';

// Longer than a cycle's lease, a job's lock, and the time that a transaction may stand idle.
const PAST_LEASE_MS = 32_000;
const AIM_TIMEOUT_MS = 120_000;
const JUMPS_MS = [30_000, 3_600_000, 86_400_000, 400 * 86_400_000].flatMap((jump) => [jump, -jump]);
const QUEUES = ['control', 'patch-cycle', 'feed-sync', 'notify'];

/** Strikes the first process that reaches the step. Resolves to false if none does in time. */
function at(world, step, strike) {
  return new Promise((resolve) => {
    const trap = {
      step,
      spring(host, cut) {
        clearTimeout(timer);
        world.traps.delete(trap);
        resolve(alone(host, () => strike(host, cut)));
      },
    };
    const timer = setTimeout(() => world.traps.delete(trap) && resolve(false), AIM_TIMEOUT_MS);
    world.traps.add(trap);
  });
}

async function anywhere(world, random, strike) {
  const host = random.pick(world.hosts);
  while (host.isTaken || !host.isReady) await sleep(50);
  return alone(host, () => strike(host));
}

async function alone(host, work) {
  host.isTaken = true;
  await work();
  host.isTaken = false;
}

/** Strikes a worker whose command outlasts the lease. */
async function inLongRun(world, group, strike) {
  const marker = join(world.records, `long-${group}`);
  writeFileSync(marker, '');
  const hasStruck = await at(
    world,
    { role: 'worker', request: /halfway\nlong\n(?!patched)/, isDone: true },
    strike,
  );
  rmSync(marker, { force: true });
  return hasStruck;
}

async function silence(host, milliseconds) {
  for (const proxy of host.proxies) proxy.silence();
  await sleep(milliseconds);
  for (const proxy of host.proxies) proxy.cutAll();
}

async function jumpClocks(hosts, random, postgres) {
  const shift = async (shiftMs) => {
    for (const host of hosts) host.shiftClock(shiftMs);
    if (postgres) await persist(() => postgres.shiftClock(shiftMs));
  };
  await shift(random.pick(JUMPS_MS));
  await sleep(random.between(1000, 6000));
  await shift(0);
}

async function duplicateJobs(world) {
  const sources = {
    'patch-cycle': 'SELECT id AS "cycleId" FROM cycle ORDER BY id DESC LIMIT 5',
    control: 'SELECT id AS "groupId" FROM patch_group ORDER BY wake_set_at DESC LIMIT 3',
    'feed-sync': 'SELECT id AS "feedId" FROM feed',
  };
  for (const [name, sql] of Object.entries(sources)) {
    const jobs = (await world.postgres.query(sql)).map((data) => ({
      name,
      data,
      opts: { removeOnComplete: true },
    }));
    await world.withQueue(name, (queue) => queue.addBulk([...jobs, ...jobs]));
  }
}

async function emptyQueues(world) {
  if (world.redis) await world.redis.client.flushall();
  else for (const name of QUEUES) await world.withQueue(name, (queue) => queue.obliterate({ force: true }));
}

/**
 * `share` is how many of the kind a deck of faults holds. An `isAimed` kind gets each step in turn. Two faults
 * that `use` the same thing do not overlap. An `isSlow` one holds things up for longer than a short run has.
 */
export const FAULTS = {
  'worker paused past its lease': {
    share: 1,
    inject: (world) => at(world, STEPS['run: halfway'], (host) => host.pause(PAST_LEASE_MS)),
  },
  'kill -9 at a step': {
    share: 14,
    isAimed: true,
    inject: (world, _random, step) =>
      at(world, step, (host, cut) => Promise.all([host.end('SIGKILL'), cut()])),
  },
  'connection cut at a step': {
    share: 32,
    isAimed: true,
    inject: (world, _random, step) => at(world, step, (_host, cut) => cut()),
  },
  'short pause at a step': {
    share: 13,
    isAimed: true,
    inject: (world, random, step) => at(world, step, (host) => host.pause(random.between(200, 2000))),
  },
  'kill -9 at any moment': {
    share: 1,
    inject: (world, random) => anywhere(world, random, (host) => host.end('SIGKILL')),
  },
  SIGTERM: {
    share: 1,
    inject: (world, random) => anywhere(world, random, (host) => host.end('SIGTERM')),
  },
  "all of a host's connections cut": {
    share: 6,
    inject: (world, random) => anywhere(world, random, (host) => silence(host, 0)),
  },
  'host silent for seconds': {
    share: 3,
    inject: (world, random) => anywhere(world, random, (host) => silence(host, random.between(500, 4000))),
  },
  'PostgreSQL restarted or killed': {
    share: 2,
    uses: 'postgres',
    inject: ({ postgres }, random) =>
      postgres.restart(random.pick(['SIGINT', 'SIGQUIT', 'SIGKILL']), random.between(200, 2000)),
  },
  'queue emptied': { share: 5, inject: (world) => persist(() => emptyQueues(world)) },
  'Redis killed and restarted': {
    share: 3,
    uses: 'redis',
    needsRedis: true,
    async inject({ redis }, random) {
      // It then comes back with jobs that were done since, and without newer ones.
      if (random.pick([true, false])) await redis.client.save();
      await sleep(random.between(0, 2000));
      await redis.restart(random.between(0, 2000));
    },
  },
  'duplicate jobs': { share: 6, inject: (world) => persist(() => duplicateJobs(world)) },
  "one host's clock jumps": {
    share: 6,
    uses: 'clocks',
    inject: (world, random) => jumpClocks([random.pick(world.hosts)], random),
  },
  "the database's clock jumps": {
    share: 2,
    uses: 'clocks',
    inject: (world, random) => jumpClocks([], random, world.postgres),
  },
  'every clock jumps': {
    share: 2,
    uses: 'clocks',
    inject: (world, random) => jumpClocks(world.hosts, random, world.postgres),
  },
  'worker paused between claim and start': {
    share: 1,
    isSlow: true,
    inject: (world) => at(world, STEPS['claim: committed'], (host) => host.pause(PAST_LEASE_MS)),
  },
  'worker paused or cut off in a long run': {
    share: 1,
    isSlow: true,
    uses: 'long run',
    inject(world, random) {
      const strike = random.pick([
        (host) => host.pause(PAST_LEASE_MS),
        (host) => silence(host, PAST_LEASE_MS),
      ]);
      return inLongRun(world, random.pick(['once-a', 'again-b']), strike);
    },
  },
  'long pause at a step': {
    share: 1,
    isSlow: true,
    isAimed: true,
    inject: (world, _random, step) => at(world, step, (host) => host.pause(PAST_LEASE_MS)),
  },
};
