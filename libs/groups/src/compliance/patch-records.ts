import { isDeepStrictEqual } from 'node:util';
import type { Affected } from '#libs/feeds';
import { type Database, type PatchRecordRow, Prisma } from '#libs/store';
import type { Assessment } from '../assessment.js';
import { findFixEvidence } from '../fix-evidence.js';
import type { Group } from '../group.js';
import { groupBy } from '../host-matching.js';
import { recordOf } from './find-records.js';

const COLUMNS = Prisma.raw(
  'advisory text, band text, hosts text[], "releasedAt" timestamptz, "dueAt" timestamptz, basis text',
);

/** Brings the records in line with what is uncovered now. An exclusion or a soak stops no regulator's clock. */
export async function keepPatchRecords(tx: Database, assessment: Assessment): Promise<void> {
  const { group, now, pending, soaking, excluded, records } = assessment;
  const kept = new Set<number>();
  const changed: object[] = [];
  const added: object[] = [];

  for (const patch of [...pending, ...soaking, ...excluded]) {
    const { id: advisory, band, hosts, releasedAt, deadline } = patch;
    const values = {
      advisory,
      band,
      hosts,
      releasedAt,
      dueAt: deadline?.dueAt ?? null,
      basis: deadline?.basis ?? null,
    };
    const record = recordOf(patch, records);
    if (!record) {
      added.push(values);
      continue;
    }
    kept.add(record.id);
    const fields = Object.keys(values) as (keyof typeof values)[];
    if (record.resolvedAt || fields.some((field) => !isDeepStrictEqual(record[field], values[field])))
      changed.push({ ...values, id: record.id });
  }

  // Not createMany, which takes Prisma many seconds for a first backlog of tens of thousands.
  if (added.length > 0) {
    await tx.$executeRaw`
      INSERT INTO patch_record (group_id, detected_at, advisory, band, hosts, released_at, due_at, basis)
      SELECT ${group.id}, ${now}, * FROM json_to_recordset(${JSON.stringify(added)}::text::json) AS c(${COLUMNS})`;
  }
  if (changed.length > 0) {
    await tx.$executeRaw`
      UPDATE patch_record r SET
        (advisory, band, hosts, released_at, due_at, basis, resolved_at, is_patched, cycle_id) =
        (c.advisory, c.band, c.hosts, c."releasedAt", c."dueAt", c.basis, NULL, false, NULL)
      FROM json_to_recordset(${JSON.stringify(changed)}::text::json)
        AS c(id int, ${COLUMNS})
      WHERE r.id = c.id`;
  }
  const gone = [...records.values()].flat().filter(({ id, resolvedAt }) => !resolvedAt && !kept.has(id));
  if (gone.length > 0) await resolve(tx, assessment, gone);
}

/** It counts as patched if a cycle covered it, or if the inventories of its hosts show the fix. */
async function resolve(
  tx: Database,
  { group, now, blocker }: Assessment,
  gone: PatchRecordRow[],
): Promise<void> {
  const openCycleId = blocker?.kind === 'open-cycle' && blocker.cycle.startedAt ? blocker.cycle.id : null;
  const fixedIds = await shownFixed(
    tx,
    group,
    gone.filter(({ hosts }) => hosts.length > 0),
  );
  await tx.$executeRaw`
    UPDATE patch_record r SET (resolved_at, cycle_id, is_patched) = (
      SELECT coalesce(max(cycle.finished_at), ${now}), coalesce(max(cycle.id), ${openCycleId}::int), count(*) > 0 OR r.id = ANY (${fixedIds}::int[])
      FROM covered_name c JOIN cycle ON cycle.id = c.cycle_id
      WHERE c.group_id = r.group_id AND c.name = r.advisory AND cycle.finished_at >= r.detected_at AND c.hosts @> r.hosts
        AND NOT EXISTS (
          SELECT FROM host WHERE host.group_id = r.group_id AND host.name = ANY (r.hosts) AND host.revision > c.inventory_revision))
    WHERE r.id = ANY (${gone.map(({ id }) => id)}::int[])`;
}

async function shownFixed(tx: Database, group: Group, records: PatchRecordRow[]): Promise<number[]> {
  if (records.length === 0) return [];
  const rows = await tx.advisory.findMany({
    where: {
      feedId: { in: group.feeds.map(({ feed }) => feed.id) },
      vendorId: { in: records.map(({ advisory }) => advisory) },
    },
    select: { vendorId: true, affected: true },
  });
  const byId = groupBy(rows, ({ vendorId }) => vendorId);
  const fixesOf = ({ advisory }: PatchRecordRow): Affected[] =>
    (byId.get(advisory) ?? [])
      .flatMap(({ affected }) => affected as unknown as Affected[])
      .filter(({ hasFix }) => hasFix);
  const evidenceOf = await findFixEvidence(tx, group, records.map(fixesOf));
  return records
    .filter(({ hosts }, index) => hosts.every((host) => evidenceOf(index, host) === 'fixed'))
    .map(({ id }) => id);
}
