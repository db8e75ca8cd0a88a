// The patches that applied to a group in the past. Estimates, the adaptive policy and backtests all read these.
import { type Database, Prisma } from '#libs/store';
import type { Arrival } from '#libs/strategy';
import { type Weighed, weighRecords } from './evidence.js';
import type { Group } from './group.js';
import { matchHosts } from './host-matching.js';
import {
  type AdvisoryRecord,
  hasInventories,
  isUncheckable,
  namesInstalled,
  recordColumns,
} from './records.js';
import { dueAt, inFeeds, isLivePatch } from './scope.js';

export interface DatedRecord extends AdvisoryRecord {
  releasedAt: Date;
}

export interface PastPatch extends Arrival, Pick<Weighed<DatedRecord>, 'band' | 'cvss' | 'flaws'> {
  id: string;
}

/** Later than `after`, and no later than `upTo`. */
export interface Span {
  after: Date;
  upTo: Date;
}

/** The oldest first, as they are rated `now`. */
export async function findPastPatches(
  db: Database,
  group: Group,
  span: Span,
  now: Date,
): Promise<PastPatch[]> {
  return toPastPatches(await weighRecords(db, group, await findPastRecords(db, group, span, now)));
}

/** Those that apply to the group. `among` is a further condition on the advisory `a`. */
export async function findPastRecords(
  db: Database,
  group: Group,
  span: Span,
  now: Date,
  among = Prisma.sql`true`,
): Promise<DatedRecord[]> {
  const mightApply = hasInventories(group)
    ? Prisma.sql`AND (${namesInstalled(group)} OR ${isUncheckable(group)})`
    : Prisma.empty;
  const records = await db.$queryRaw<DatedRecord[]>`
    SELECT ${recordColumns(group)}, ${dueAt(group.settings.filters)} AS "releasedAt"
    ${recordsIn(group, span, now)} AND ${among} ${mightApply} ORDER BY a.id`;
  const matches = hasInventories(group) ? await matchHosts(db, group, records) : null;
  return records.filter(
    (record) => !matches || record.isUncheckable || matches.get(record.rowId)?.isInstalled,
  );
}

/** How many records `findPastPatches` would read. */
export async function countPastRecords(db: Database, group: Group, span: Span, now: Date): Promise<number> {
  const [row] = await db.$queryRaw<{ count: number }[]>`SELECT count(*)::int ${recordsIn(group, span, now)}`;
  return row?.count ?? 0;
}

function recordsIn(group: Group, { after, upTo }: Span, now: Date): Prisma.Sql {
  return Prisma.sql`FROM advisory a
    WHERE ${inFeeds(group)} AND a.last_fix_at > ${after} AND ${isLivePatch(now)}
      AND ${dueAt(group.settings.filters)} <@ tstzrange(${after}, ${upTo}, '(]')`;
}

/** A patch arrives with the first of its records. */
export function toPastPatches(patches: Weighed<DatedRecord>[]): PastPatch[] {
  return patches
    .map(({ records, band, cvss, flaws, severity }) => ({
      id: records[0].id,
      at: records.reduce((first, { releasedAt }) => Math.min(first, releasedAt.getTime()), Infinity),
      severity,
      isCritical: band === 'critical',
      band,
      cvss,
      flaws,
    }))
    .sort((one, other) => one.at - other.at);
}

/** When the records of the group's feeds begin, whatever its filters. Null if they have none. */
export async function findObservedFrom(db: Database, group: Group): Promise<number | null> {
  const [oldest] = await db.$queryRaw<{ at: Date | null }[]>`
    SELECT min((SELECT min(last_fix_at) FROM advisory WHERE feed_id = used.id)) AS at
    FROM unnest(${group.feeds.map(({ feed }) => feed.id)}::int[]) AS used(id)`;
  return oldest?.at?.getTime() ?? null;
}
