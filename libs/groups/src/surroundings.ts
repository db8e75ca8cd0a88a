import type { CycleRow, Database, FeedRow } from '#libs/store';
import { needsKev } from './data-warnings.js';
import { type Group, OPEN_STATES } from './group.js';

/** What a group's standing depends on besides its patches. It is read for many groups at once. */
export interface Surroundings {
  openCycles: CycleRow[];
  /** The feeds of CVE facts, if any of the groups needs them. */
  enrichingFeeds: FeedRow[];
  undelivered: { groupName: string; channel: string; error: string }[];
}

export async function findSurroundings(db: Database, groups: Group[]): Promise<Surroundings> {
  const groupId = { in: groups.map(({ id }) => id) };
  return {
    openCycles: await db.cycle.findMany({ where: { groupId, state: { in: OPEN_STATES } } }),
    enrichingFeeds: groups.some(({ settings }) => needsKev(settings))
      ? await db.feed.findMany({ where: { factSources: { isEmpty: false } }, orderBy: { id: 'asc' } })
      : [],
    undelivered: await findUndelivered(db, groups),
  };
}

/** The channels whose last notification for a group failed. */
async function findUndelivered(db: Database, groups: Group[]): Promise<Surroundings['undelivered']> {
  const pairs = groups.flatMap(({ name, settings }) =>
    settings.notifications.channels.map((channel) => ({ name, channel })),
  );
  if (pairs.length === 0) return [];
  return db.$queryRaw`
    SELECT used.name AS "groupName", used.channel, latest.last_error AS error
    FROM unnest(${pairs.map(({ name }) => name)}::text[], ${pairs.map(({ channel }) => channel)}::text[])
      WITH ORDINALITY AS used(name, channel, position),
      LATERAL (
        SELECT last_error FROM notification n
        WHERE n.group_name = used.name AND n.channel = used.channel
          AND n.state <> 'unwanted' AND (n.state = 'sent' OR n.last_error IS NOT NULL)
        ORDER BY n.id DESC LIMIT 1) latest
    WHERE latest.last_error <> '' ORDER BY used.position`;
}
