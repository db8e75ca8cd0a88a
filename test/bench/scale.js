// A large installation, and one a tenth of its size, with each role in a process of its own.
// Usage: node test/bench/scale.js [--keep FOLDER] [tenth] [full]   (--keep saves the seeded databases for later runs)
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { ROLES, withService } from './bench-service.js';
import { BACKLOG_ROUTES, findValues, p95Ms, ROUTES } from './estate/routes.js';
import { FEEDS, seed } from './estate/seed.js';
import { median, milliseconds, printMachine, printTable } from './figures.js';
import { advisory, inventory, packed, range } from './invented.js';

const SIZES = {
  tenth: { advisories: 50_000, groups: 100, auditEntries: 100_000 },
  full: { advisories: 500_000, groups: 1000, auditEntries: 1_000_000 },
};
// V8 collects garbage for about 40 s after the last work, and spare connections close after 120 s. That is not idling yet.
const SETTLE_MS = 130_000;
const IDLE_MS = 60_000;
const COUNTED = {
  Advisories: 'advisory',
  Groups: 'patch_group',
  Hosts: 'host',
  'Audit entries': 'audit_entry',
};

/** Until the controller has nothing left to do, duplicate wake-ups included. */
async function drained(service) {
  await service.settled();
  let before;
  do {
    before = service.cpuMs().get('controller');
    await sleep(100);
  } while (service.cpuMs().get('controller') > before);
}

/** The median CPU time of all processes, after one round to warm up. */
async function costMs(service, rounds, work) {
  const costs = [];
  for (const round of range(rounds + 1)) {
    costs.push(await service.cpuMsOf(() => work(round).then(() => drained(service))));
  }
  return median(costs.slice(1));
}

async function addAdvisory(service, feed) {
  const number = await service.value('SELECT advisory_count FROM feed WHERE name = $1', [`feed-${feed}`]);
  await service.upload(`feed-${feed}`, packed([advisory(feed, number, Date.now(), 'package-0')]));
}

async function costsOfChanges(service, size) {
  const groupsOnFeed = size.groups / FEEDS;
  const newAdvisory = await costMs(service, 3, () => addAdvisory(service, 0));
  const report = (round) =>
    service.call(
      'PUT',
      '/groups/group-5-1/hosts/host-0/inventory?os=debian:12',
      inventory(0, size.advisories + round),
    );
  return {
    'One new advisory, for all groups on its feed': newAdvisory,
    'One new advisory, for each group': newAdvisory / groupsOnFeed,
    'One inventory with new versions throughout': await costMs(service, 3, report),
  };
}

/** A group that has every advisory of a feed pending. */
async function withBacklog(service, work) {
  const policy = { kind: 'total', thresholds: { severity: 1e9 } };
  const costs = { setup: 4000, disruption: 400 };
  await service.call('POST', '/groups', {
    name: 'backlog',
    feeds: ['feed-9'],
    since: '2000-01-01',
    costs,
    policy,
  });
  try {
    await drained(service);
    return await work();
  } finally {
    await service.call('DELETE', '/groups/backlog');
  }
}

async function idlePercent(service) {
  await sleep(SETTLE_MS);
  const before = service.cpuMs();
  const elapsed = await milliseconds(() => sleep(IDLE_MS));
  const shares = [...service.cpuMs()].map(([name, ms]) => [name, (100 * (ms - before.get(name))) / elapsed]);
  return { ...Object.fromEntries(shares), 'All together': shares.reduce((sum, [, share]) => sum + share, 0) };
}

async function measure(service, size) {
  if (!(await service.value("SELECT to_regclass('patch_group')"))) await seed(service, size);
  await service.serve(ROLES);
  await drained(service);
  const counts = {};
  for (const [name, table] of Object.entries(COUNTED))
    counts[name] = await service.value(`SELECT count(*)::int FROM ${table}`);
  counts['Database, MB'] = await service.value('SELECT pg_database_size(current_database())::float / 2 ^ 20');
  // Or PostgreSQL would still be writing out the seeded data while it is measured.
  await service.database.query('CHECKPOINT');

  const values = await findValues(service, size);
  const routes = {};
  const time = async (list) => {
    for (const route of list) routes[`\`${route}\``] = await p95Ms(service, route, values);
  };
  await time(ROUTES);
  const idle = await idlePercent(service);
  const costs = await costsOfChanges(service, size);
  await withBacklog(service, async () => {
    await time(BACKLOG_ROUTES);
    const wake = () => service.call('POST', '/groups/backlog/pause', {});
    costs['One decision with a whole feed pending'] = await costMs(service, 1, wake);
  });
  const memory = Object.fromEntries(ROLES.map((role) => [role, service.peakMemory(role).ownMb]));
  return {
    Size: counts,
    'Route, p95 in ms': routes,
    'Change, CPU ms': costs,
    'Peak memory, MB': memory,
    'Idle, % of a core': idle,
  };
}

const { values, positionals } = parseArgs({ options: { keep: { type: 'string' } }, allowPositionals: true });
const results = {};
for (const name of positionals.length > 0 ? positionals : Object.keys(SIZES)) {
  const home = values.keep && join(values.keep, name);
  if (home) mkdirSync(home, { recursive: true });
  results[name] = await withService((service) => measure(service, SIZES[name]), home);
}
for (const [title, figures] of Object.entries(Object.values(results)[0])) {
  const rows = Object.keys(figures).map((key) => {
    const [tenth, full] = [results.tenth?.[title][key], results.full?.[title][key]];
    return { [title]: key, Tenth: tenth, Full: full, Ratio: tenth && full ? full / tenth : undefined };
  });
  printTable(title, rows);
}
printMachine();
