import { type Database, type PatchRecordRow, Prisma } from '#libs/store';
import type { Group } from '../group.js';
import { groupBy } from '../host-matching.js';
import type { Patch } from '../pending.js';

/** By advisory: the group's open records, and the resolved ones of patches that are uncovered again. */
export type PatchRecords = Map<string, PatchRecordRow[]>;

/** With `theirs`, the open records of other patches are left out. */
export async function findPatchRecords(
  db: Database,
  group: Group,
  patches: Patch[],
  open: 'all' | 'theirs' = 'all',
): Promise<PatchRecords> {
  const isTheirs =
    open === 'all'
      ? Prisma.empty
      : Prisma.sql`AND advisory = ANY (${patches.flatMap(({ names }) => names)}::text[])`;
  const rows = await db.$queryRaw<PatchRecordRow[]>`
    SELECT id, group_id AS "groupId", advisory, band, hosts,
      released_at AS "releasedAt", detected_at AS "detectedAt", due_at AS "dueAt", basis,
      resolved_at AS "resolvedAt", is_patched AS "isPatched", cycle_id AS "cycleId"
    FROM patch_record
    WHERE group_id = ${group.id} ${isTheirs} AND (resolved_at IS NULL OR advisory = ANY (${patches.map(({ id }) => id)}::text[]))`;
  return groupBy(rows, ({ advisory }) => advisory);
}

/** A patch that turns out not to have been applied keeps its record, and so its deadline. A later fix is a new one. */
export function recordOf({ names, releasedAt }: Patch, records: PatchRecords): PatchRecordRow | undefined {
  const known = names.flatMap((name) => records.get(name) ?? []);
  return (
    known.find(({ resolvedAt }) => !resolvedAt) ??
    known.find((record) => record.releasedAt.getTime() === releasedAt.getTime())
  );
}
