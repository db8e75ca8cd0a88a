export const WEIGHTS = { low: 1, medium: 5, high: 25, critical: 125 };
export const FEEDS = { 'pushed-a': 'push', 'pushed-b': 'push', polled: 'url' };

const bySeverity = { kind: 'total', thresholds: { severity: 100.5 } };
const alsoByDate = { kind: 'hybrid', thresholds: { severity: 300.5, days: 8 / 86_400 } };
const never = { kind: 'total', thresholds: { severity: 1e9 } };
const inTwoBatches = { hosts: ['one', 'two'], batch: 1 };

/** `again` is the idempotent executor. A group with no date has nothing but its wake-ups to rely on. */
export const GROUPS = [
  { name: 'once-a', feeds: ['pushed-a'], executor: 'once', policy: bySeverity },
  { name: 'once-polled', feeds: ['polled'], executor: 'once', policy: bySeverity },
  { name: 'once-dated', feeds: ['pushed-b'], executor: 'once', policy: alsoByDate },
  { name: 'once-batches', feeds: ['pushed-b'], executor: 'once', policy: bySeverity, rollout: inTwoBatches },
  { name: 'again-b', feeds: ['pushed-b'], executor: 'again', policy: bySeverity },
  { name: 'again-polled', feeds: ['polled', 'pushed-a'], executor: 'again', policy: bySeverity },
  { name: 'again-dated', feeds: ['pushed-a'], executor: 'again', policy: alsoByDate },
  {
    name: 'again-batches',
    feeds: ['pushed-a'],
    executor: 'again',
    policy: bySeverity,
    rollout: inTwoBatches,
  },
  { name: 'never', feeds: Object.keys(FEEDS), executor: 'once', policy: never },
];

export async function createGroups(world) {
  for (const [name, kind] of Object.entries(FEEDS)) {
    const polling = kind === 'url' && {
      url: `http://${world.vendor.address}/${name}.json`,
      intervalMinutes: 0.03,
    };
    await world.call('POST', '/feeds', { name, kind, ...polling });
  }
  for (const { policy, ...group } of GROUPS) {
    await world.call('POST', '/groups', {
      ...group,
      since: '2020-01-01T00:00:00Z',
      costs: { setup: 4000, disruption: 400 },
      weights: WEIGHTS,
      policy: { ...policy, arrivalsPerDay: 2, meanSeverity: 20 },
    });
  }
}
