import { type Database, Prisma } from '#libs/store';
import { coversOf } from './coverage.js';
import { changedSince } from './feed-changes.js';
import type { Group } from './group.js';
import { type AdvisoryRecord, hasInventories, namesInstalled, recordColumns } from './records.js';
import { dueAt, inFeeds, isLivePatch } from './scope.js';

export interface Candidate extends AdvisoryRecord {
  names: string[];
  releasedAt: Date;
  /** Its fix came after the group was last fully patched. */
  isRecent: boolean;
  /** Another record shows that the same patch was out before then. */
  hasOlderTwin: boolean;
  /** A later revision of it, in another feed, is withdrawn. */
  isWithdrawnElsewhere: boolean;
  /** The successful cycles that applied it. */
  covers: { hosts: string[]; inventoryRevision: number }[] | null;
}

/**
 * The ids of the records that might be pending: the last pass's candidates, what has changed since, and the history
 * of newly installed software. So the cost of one new advisory does not grow with the history.
 */
export function possibleIds(group: Group): Prisma.Sql {
  const seenRevisions = group.feeds.map(({ seenRevision }) => seenRevision);
  const forNewSoftware =
    group.softwareRevision === group.seenSoftwareRevision
      ? Prisma.empty
      : Prisma.sql`UNION ALL
          SELECT a.id FROM advisory a WHERE ${inFeeds(group)} AND ${namesInstalled(group, group.seenSoftwareRevision)}`;
  return Prisma.sql`ARRAY(
    SELECT unnest(candidate_ids) FROM pending_cache WHERE group_id = ${group.id}
    UNION ALL SELECT a.id ${changedSince(group, seenRevisions)}
    ${forNewSoftware})`;
}

/** `ids` is an array of row ids. */
export function findCandidates(db: Database, group: Group, ids: Prisma.Sql, now: Date): Promise<Candidate[]> {
  const { filters } = group.settings;
  const since = new Date(group.settings.since);
  const isRecent = Prisma.sql`(a.last_fix_at >= ${since} AND ${dueAt(filters)} >= ${since})`;
  const covers = coversOf(group);
  const mightApply = hasInventories(group)
    ? Prisma.sql`(${namesInstalled(group)} OR ${isRecent})`
    : Prisma.sql`${isRecent} AND NOT EXISTS (SELECT ${covers})`;

  return db.$queryRaw`
    SELECT ${recordColumns(group)}, a.names,
      coalesce(${dueAt(filters)}, a.first_seen_at) AS "releasedAt", ${isRecent} IS TRUE AS "isRecent",
      a.last_fix_at IS NOT DISTINCT FROM a.published AND EXISTS (
        SELECT FROM advisory twin
        WHERE twin.vendor_id = ANY (a.names) AND twin.id <> a.id AND ${inFeeds(group, 'twin')}
          AND ${isLivePatch(now, 'twin')} AND ${dueAt(filters, 'twin')} < ${since}
      ) AS "hasOlderTwin",
      EXISTS (
        SELECT FROM advisory twin
        WHERE twin.vendor_id = a.vendor_id AND ${inFeeds(group, 'twin')}
          AND twin.modified > a.modified AND twin.withdrawn_at <= ${now}
      ) AS "isWithdrawnElsewhere",
      (SELECT jsonb_agg(jsonb_build_object('hosts', c.hosts, 'inventoryRevision', c.inventory_revision)) ${covers})
        AS covers
    FROM advisory a
    WHERE a.id = ANY (${ids}) AND ${inFeeds(group)} AND ${isLivePatch(now)} AND ${mightApply}
    ORDER BY a.id`;
}

/** One of these ids that the group's feeds no longer offer as a patch. */
export async function findWithdrawn(
  db: Database,
  group: Group,
  ids: string[],
  now: Date,
): Promise<string | undefined> {
  if (ids.length === 0) return undefined;
  const [withdrawn] = await db.$queryRaw<{ id: string }[]>`
    SELECT listed.id FROM unnest(${ids}::text[]) listed(id)
    WHERE (
      SELECT ${isLivePatch(now)} FROM advisory a WHERE a.vendor_id = listed.id AND ${inFeeds(group)}
      ORDER BY a.modified DESC NULLS LAST, 1 DESC LIMIT 1) IS NOT TRUE
    LIMIT 1`;
  return withdrawn?.id;
}
