import { earliest, isoOrNull } from '#libs/clock';
import { type BandCounts, countBands, totalSeverity } from '#libs/patches';
import type { Database, ExclusionRow } from '#libs/store';
import { type Backlog, backlogOf } from '#libs/strategy';
import { findPatchRecords, type PatchRecords, recordOf } from './compliance/find-records.js';
import { mustBePendingAt } from './deadline-lead.js';
import type { Group } from './group.js';
import { findUncovered, type Patch } from './pending.js';
import { earliestDeadline, type TimedPatch, withTiming } from './timing.js';

/** What applies to a group and no successful cycle has covered, in the order of arrival. */
export interface PendingLists {
  pending: TimedPatch[];
  /** Too fresh to apply, so not pending yet. */
  soaking: TimedPatch[];
  excluded: TimedPatch[];
  exclusions: ExclusionRow[];
  records: PatchRecords;
  candidateIds: number[];
  tally: Tally;
}

/** The lists summed up, as plain JSON: all that a decision and its explanation need. */
export interface Tally {
  backlog: Backlog;
  byBand: BandCounts;
  soakingCount: number;
  firstSoakEndsAt: string | null;
  excludedCount: number;
  /** The earliest among the pending and the soaking. */
  deadline: { advisory: string; dueAt: string; basis: string } | null;
  unverifiedCount: number;
  unjudgedCount: number;
}

export async function findPendingLists(db: Database, group: Group, now: Date): Promise<PendingLists> {
  const { patches: untimed, candidateIds, unjudgedCount } = await findUncovered(db, group, now);
  const records = await findPatchRecords(db, group, untimed);
  const patches = timed(untimed, group, records, now);
  const exclusions = await db.exclusion.findMany({ where: { groupId: group.id, expiresAt: { gt: now } } });
  const excludedNames = new Set(exclusions.map(({ vendorId }) => vendorId));
  const isExcluded = (patch: TimedPatch): boolean => patch.names.some((name) => excludedNames.has(name));

  const excluded = patches.filter(isExcluded);
  const counted = patches.filter((patch) => !isExcluded(patch));
  const pending = counted.filter(({ soakUntil }) => soakUntil === null);
  const soaking = counted.filter(({ soakUntil }) => soakUntil !== null);
  const deadline = earliestDeadline(counted);
  const backlog = backlogOf(
    pending.map(({ severity, band }) => ({ severity, isCritical: band === 'critical' })),
  );
  const tally = {
    backlog: { ...backlog, severity: totalSeverity(pending) },
    byBand: countBands(pending.map(({ band }) => band)),
    soakingCount: soaking.length,
    firstSoakEndsAt: isoOrNull(earliest(soaking.map(({ soakUntil }) => soakUntil))),
    excludedCount: excluded.length,
    deadline: deadline && { ...deadline, dueAt: deadline.dueAt.toISOString() },
    unverifiedCount: patches.filter(({ isUnverified }) => isUnverified).length,
    unjudgedCount,
  };
  return { pending, soaking, excluded, exclusions, records, candidateIds, tally };
}

export function timed(patches: Patch[], group: Group, records: PatchRecords, now: Date): TimedPatch[] {
  return patches.map((patch) =>
    withTiming(patch, group.settings, recordOf(patch, records)?.detectedAt ?? now, now, (dueAt) =>
      mustBePendingAt(group, dueAt),
    ),
  );
}
