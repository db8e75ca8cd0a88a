import { DAY_MS, later } from '#libs/clock';
import { coversRelease } from '#libs/matching';
import { advisories, counted } from '#libs/phrases';
import { feedHealth } from '#libs/sources';
import type { FeedRow } from '#libs/store';
import type { Group, HostSummary } from './group.js';
import type { Tally } from './pending-lists.js';
import type { Settings } from './settings.js';
import type { Surroundings } from './surroundings.js';

const STALE_INVENTORY_DAYS = 7;
const KEV_PRESETS = ['cisa-kev', 'cisa-bod-26-04', 'essential-eight'];
const HOSTS_NAMED = 5;

/** The ecosystems of a host for which none of the feeds has a single advisory. */
export function uncoveredEcosystems({ ecosystems }: { ecosystems: string[] }, feeds: FeedRow[]): string[] {
  const offered = feeds.flatMap((feed) => feed.ecosystems);
  return ecosystems.filter((installed) => !offered.some((ecosystem) => coversRelease(ecosystem, installed)));
}

export function isStale({ reportedAt }: HostSummary, now: Date): boolean {
  return later(reportedAt, STALE_INVENTORY_DAYS * DAY_MS) < now;
}

export function needsKev({ severity, deadlines, soakHours }: Settings): boolean {
  return (
    severity.model === 'exploit' ||
    soakHours > 0 ||
    deadlines.days?.exploited !== undefined ||
    KEV_PRESETS.includes(deadlines.preset ?? '')
  );
}

/** What is wrong with the feeds and inventories that the group's numbers rest on. */
export function dataWarnings(
  group: Group,
  tally: Tally,
  { enrichingFeeds, undelivered }: Surroundings,
  now: Date,
): string[] {
  const own = group.feeds.map(({ feed }) => feed);
  const isExploitAware = group.settings.severity.model === 'exploit';
  const usesKev = needsKev(group.settings);
  const enriching = usesKev ? enrichingFeeds.filter(({ id }) => !own.some((feed) => feed.id === id)) : [];
  const feeds = [...own, ...enriching];
  const absent = [...(isExploitAware ? ['epss'] : []), ...(usesKev ? ['kev'] : [])].filter(
    (source) => !feeds.some(({ factSources }) => factSources.includes(source)),
  );

  return [
    ...feeds.flatMap((feed) => feedHealth(feed, now).warning ?? []),
    ...absent.map(
      (source) =>
        `No ${source.toUpperCase()} data is loaded, so it counts for nothing. Add it with \`patchtide feed add ${source}\`.`,
    ),
    ...hostWarnings(group.hosts, own, now),
    ...matchWarnings(tally),
    // A channel that has gone quiet must not pass for good news.
    ...undelivered
      .filter(({ groupName }) => groupName === group.name)
      .map(({ channel, error }) => `The last notification to ${channel} was not delivered: ${error}`),
  ];
}

function hostWarnings(hosts: HostSummary[], feeds: FeedRow[], now: Date): string[] {
  // Most hosts are alike, so each ecosystem is looked up once.
  const ecosystems = [...new Set(hosts.flatMap((host) => host.ecosystems))];
  const warnings = uncoveredEcosystems({ ecosystems }, feeds).map((ecosystem) => {
    const concerned = hosts.filter((host) => host.ecosystems.includes(ecosystem));
    return `No feed covers ${ecosystem}, so what it needs is unknown on ${named(concerned)}.`;
  });

  const stale = hosts.filter((host) => isStale(host, now));
  if (stale.length > 0)
    warnings.push(`The inventory is over ${STALE_INVENTORY_DAYS} days old for ${named(stale)}.`);
  const doubtful = hosts.filter((host) => host.warnings.length > 0);
  if (doubtful.length > 0)
    warnings.push(
      `The inventory was read with a warning for ${named(doubtful)}: see \`patchtide inventory show\`.`,
    );
  return warnings;
}

function matchWarnings({ unverifiedCount, unjudgedCount }: Tally): string[] {
  return [
    unverifiedCount > 0 &&
      `Counted by date, because a package name or a readable version is missing: ${advisories(unverifiedCount)}.`,
    unjudgedCount > 0 &&
      `Older than "since" and not judged, because a version is missing or unreadable: ${advisories(unjudgedCount)}.`,
  ].filter((warning) => warning !== false);
}

function named(hosts: HostSummary[]): string {
  const names = hosts.slice(0, HOSTS_NAMED).map(({ name }) => name);
  const rest = hosts.length - names.length;
  return names.join(', ') + (rest > 0 ? ` and ${counted(rest, 'more host')}` : '');
}
