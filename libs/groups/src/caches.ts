// What the controller keeps from its last look at a group. Reports read it; decisions only narrow their search by it.
import { earliest, isoOrNull } from '#libs/clock';
import { asJson, type Database } from '#libs/store';
import type { Assessment } from './assessment.js';
import { findPatchRecords } from './compliance/find-records.js';
import { findNextWithdrawal } from './feed-changes.js';
import type { Group } from './group.js';
import { lastLookOf } from './last-look.js';
import { findKnownPatches } from './pending.js';
import { findPendingLists, type Tally, timed } from './pending-lists.js';
import type { PendingQuery } from './report-schemas.js';
import type { TimedPatch } from './timing.js';

/** `wakeGroup` clears it, and a new revision of a feed or of the facts outdates it. */
export interface StoredTally {
  tally: Tally;
  countedAt: string;
  /** When a soak or an exclusion ends, or a withdrawal takes effect. */
  expiresAt: string | null;
}

/** The revisions were read before the advisories, so a release that lands in between is looked at again. */
export async function saveCaches(tx: Database, assessment: Assessment): Promise<void> {
  const { group, now, tally, soaking, exclusions } = assessment;
  const expiresAt = earliest([
    ...soaking.map(({ soakUntil }) => soakUntil),
    ...exclusions.map((exclusion) => exclusion.expiresAt),
    await findNextWithdrawal(tx, group, now),
  ]);
  const stored: StoredTally = { tally, countedAt: now.toISOString(), expiresAt: isoOrNull(expiresAt) };
  await tx.group.update({
    where: { id: group.id },
    data: {
      seenSoftwareRevision: group.softwareRevision,
      seenFactsRevision: group.factsRevision,
      arrivalSample: asJson(assessment.arrivalSample),
      storedTally: asJson(stored),
      lastLook: asJson(lastLookOf(assessment)),
    },
    select: { id: true },
  });
  await saveLists(tx, assessment);
  for (const { feed, seenRevision } of group.feeds) {
    if (feed.revision === seenRevision) continue;
    await tx.groupFeed.update({
      where: { groupId_feedId: { groupId: group.id, feedId: feed.id } },
      data: { seenRevision: feed.revision },
    });
  }
}

/** A patch's place and then its rows. Most have one row, and a bare number makes a long list quicker to page. */
type Listed = number | number[];

async function saveLists(
  tx: Database,
  { group, candidateIds, pending, soaking, excluded }: Assessment,
): Promise<void> {
  const rowsOf = (patches: TimedPatch[]): Listed[] =>
    patches.map((patch) => (patch.rowIds.length === 1 ? placeOf(patch) : [placeOf(patch), ...patch.rowIds]));
  const lists = { pending: rowsOf(pending), soaking: rowsOf(soaking), excluded: rowsOf(excluded) };
  await tx.$executeRaw`
    INSERT INTO pending_cache AS known (group_id, candidate_ids, lists)
    VALUES (${group.id}, ${`{${candidateIds.join()}}`}::text::int[], ${JSON.stringify(lists)}::text::jsonb)
    ON CONFLICT (group_id) DO UPDATE SET candidate_ids = excluded.candidate_ids, lists = excluded.lists
    WHERE (known.candidate_ids, known.lists) IS DISTINCT FROM (excluded.candidate_ids, excluded.lists)`;
}

/** Null unless a recount would give the same. */
export function currentTally(group: Group, now: Date): Tally | null {
  const { storedTally: stored, feeds, factsRevision, seenFactsRevision } = group;
  if (!stored || now < new Date(stored.countedAt)) return null;
  if (stored.expiresAt !== null && now >= new Date(stored.expiresAt)) return null;
  const hasSeenAll = feeds.every(({ feed, seenRevision }) => feed.revision === seenRevision);
  return hasSeenAll && factsRevision === seenFactsRevision ? stored.tally : null;
}

/** Its place in the order of arrival. */
export function placeOf({ rowIds }: TimedPatch): number {
  return Math.min(...rowIds);
}

/** The first `limit` patches of a list after the place `cursor`. While the cache is current, no others are judged. */
export async function findListed(
  db: Database,
  group: Group,
  { list, limit, cursor = 0 }: PendingQuery,
  now: Date,
): Promise<TimedPatch[]> {
  if (!currentTally(group, now)) {
    const lists = await findPendingLists(db, group, now);
    return lists[list].filter((patch) => placeOf(patch) > cursor).slice(0, limit);
  }
  const rows = await db.$queryRaw<{ patch: Listed }[]>`
    SELECT patch FROM pending_cache, jsonb_array_elements(lists->${list}::text) patch
    WHERE group_id = ${group.id} AND coalesce(patch->0, patch)::int > ${cursor} LIMIT ${limit}`;
  const patches = await findKnownPatches(
    db,
    group,
    rows.map(({ patch }) => (Array.isArray(patch) ? patch.slice(1) : [patch])),
    now,
  );
  return timed(patches, group, await findPatchRecords(db, group, patches, 'theirs'), now);
}
