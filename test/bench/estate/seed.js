// Fills a service with ten feeds and their groups. The product itself loads every advisory, and takes one group
// on each feed through its inventories and three cycles. The other groups are copies of those, row for row.
import { setTimeout as sleep } from 'node:timers/promises';
import { DAY_MS, HOUR_MS } from '#libs/clock';
import { advisory, inventory, packed, range } from '../invented.js';
import { writeAuditLog } from './audit-log.js';
import { copyGroups } from './copy-groups.js';

export const FEEDS = 10;
const HOSTS_PER_GROUP = 10;
const HISTORY_MS = 3650 * DAY_MS;
const ADVISORIES_PER_FILE = 10_000;
/** How many arrive before each cycle, and after the last. */
const RELEASES = [100, 100, 100, 300];
// High enough that nothing fires by itself.
const COSTS = { setup: 4e7, disruption: 4e6 };
const CALENDAR = {
  windows: [{ days: ['saturday'], start: '22:00', durationMinutes: 240, timeZone: 'Europe/Berlin' }],
  deadlines: { days: { critical: 30, high: 90 } },
};
const VARIANTS = [
  {},
  CALENDAR,
  { severity: { model: 'exploit' } },
  { policy: { kind: 'adaptive' } },
  CALENDAR,
];

export async function seed(service, size) {
  const perFeed = size.advisories / FEEDS;
  const historyCount = perFeed - RELEASES.reduce((sum, count) => sum + count);
  // With no controller yet, which would look at a group again after each of its hosts.
  await service.serve(['api']);
  await twoAtATime(range(FEEDS), (feed) => loadHistory(service, feed, historyCount));
  await service.database.query('VACUUM ANALYZE advisory');
  await twoAtATime(range(FEEDS), (feed) => addGroup(service, feed, historyCount));
  await service.serve(['controller,worker']);
  await twoAtATime(range(FEEDS), (feed) => liveThrough(service, feed, historyCount));
  await service.settled();
  await service.stopServing();

  const copies = size.groups / FEEDS;
  const strides = await copyGroups(service.database, copies);
  await writeAuditLog(service, size.auditEntries, copies, strides);
  await service.database.query('VACUUM ANALYZE');
}

function twoAtATime(items, work) {
  const queue = items.values();
  return Promise.all(
    range(2).map(async () => {
      for (const item of queue) await work(item);
    }),
  );
}

async function loadHistory(service, feed, count) {
  const name = await service.addFeed(`feed-${feed}`);
  const end = Date.now() - 2 * DAY_MS;
  for (let first = 0; first < count; first += ADVISORIES_PER_FILE) {
    const numbers = range(Math.min(ADVISORIES_PER_FILE, count - first), first);
    await service.upload(
      name,
      packed(numbers.map((n) => advisory(feed, n, end - HISTORY_MS * (1 - n / count)))),
    );
  }
}

async function addGroup(service, feed, historyCount) {
  const path = `/groups/group-${feed}-0`;
  const variant = VARIANTS[feed % VARIANTS.length];
  await service.call('POST', '/groups', {
    name: `group-${feed}-0`,
    feeds: [`feed-${feed}`],
    costs: COSTS,
    ...variant,
  });
  for (const host of range(HOSTS_PER_GROUP))
    await service.call(
      'PUT',
      `${path}/hosts/host-${host}/inventory?os=debian:12`,
      inventory(host, historyCount),
    );
}

async function liveThrough(service, feed, historyCount) {
  const path = `/groups/group-${feed}-0`;
  let first = historyCount;
  for (const [index, count] of RELEASES.entries()) {
    const published = Date.now() - HOUR_MS;
    await service.upload(
      `feed-${feed}`,
      packed(range(count, first).map((n) => advisory(feed, n, published))),
    );
    first += count;
    if (index === RELEASES.length - 1) return;
    const { id } = await service.call('POST', `${path}/cycles`, {});
    while ((await service.value('SELECT state FROM cycle WHERE id = $1', [id])) === 'queued') await sleep(20);
    await service.call('POST', `/cycles/${id}/outcome`, { outcome: 'succeeded' });
  }
}
