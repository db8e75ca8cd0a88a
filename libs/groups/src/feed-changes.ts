// What a group's caches need to know about how its feeds have changed, and will.
import { type Database, Prisma } from '#libs/store';
import type { Group } from './group.js';
import { inFeeds } from './scope.js';

// With more than these, following each change saves nothing.
const MOST_ADDITIONS = 1000;

export function revisionsOf({ feeds }: Group): number[] {
  return feeds.map(({ feed }) => feed.revision);
}

/** The advisory `a` last changed no later than the revision of its feed that was read with the group. */
export function storedBy(group: Group): Prisma.Sql {
  const feedIds = group.feeds.map(({ feed }) => feed.id);
  return Prisma.sql`a.feed_revision <= (${revisionsOf(group)}::int[])[array_position(${feedIds}::int[], a.feed_id)]`;
}

/** The `FROM` for the advisories `a` that have changed since these revisions of the group's feeds. */
export function changedSince({ feeds }: Group, revisions: number[]): Prisma.Sql {
  // One condition for each feed, so that the planner can tell that few rows are this new.
  const conditions = feeds.map(
    ({ feed }, index) => Prisma.sql`(a.feed_id = ${feed.id} AND a.feed_revision > ${revisions[index] ?? 0})`,
  );
  return Prisma.sql`FROM advisory a WHERE (${Prisma.join(conditions, ' OR ')})`;
}

/**
 * The ids of the rows that the feeds have gained since these revisions. Null if they can alter what was counted
 * before: when a record was revised, or a new one and an earlier one name each other.
 */
export async function findLoneAdditions(
  db: Database,
  group: Group,
  revisions: number[],
): Promise<number[] | null> {
  // Materialised, or the limit would tempt the planner into a scan of the table.
  const rows = await db.$queryRaw<{ id: number; revision: number; names: string[]; named: string[] }[]>`
    WITH changed AS MATERIALIZED (
      SELECT a.id, a.revision, a.names, a.names || a.aliases || a.upstream AS named
      ${changedSince(group, revisions)} AND ${storedBy(group)})
    SELECT * FROM changed LIMIT ${MOST_ADDITIONS + 1}`;
  if (rows.length > MOST_ADDITIONS || rows.some(({ revision }) => revision > 1)) return null;

  const ids = rows.map(({ id }) => id);
  const names = rows.flatMap((row) => row.names);
  const [ties] = await db.$queryRaw<{ count: number }[]>`
    SELECT count(*) FILTER (WHERE ${inFeeds(group)} AND a.id <> ALL (${ids}::int[]))::int AS count FROM advisory a
    WHERE a.vendor_id = ANY (${rows.flatMap(({ named }) => named)}::text[])
      OR a.aliases && ${names}::text[] OR a.upstream && ${names}::text[]`;
  return ties?.count === 0 ? ids : null;
}

/** A vendor can announce a withdrawal ahead of its date. */
export async function findNextWithdrawal(db: Database, group: Group, now: Date): Promise<Date | null> {
  const [next] = await db.$queryRaw<{ at: Date | null }[]>`
    SELECT min(a.withdrawn_at) AS at FROM advisory a WHERE a.withdrawn_at > ${now} AND ${inFeeds(group)}`;
  return next?.at ?? null;
}
