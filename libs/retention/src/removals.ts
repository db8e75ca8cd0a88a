// Each removes one batch and returns its audit entry, or null when nothing is left.
import { type AuditEvent, SYSTEM } from '#libs/audit';
import { counted, instant } from '#libs/phrases';
import type { Database } from '#libs/store';

const BATCH_SIZE = 500;
const REMOVED = '[Removed because of its age. The audit log has its SHA-256.]';

/** Keeps the output of a cycle that still holds its group back: someone has yet to read it. */
export async function removeOutputs(tx: Database, before: Date): Promise<AuditEvent | null> {
  const outputs = await tx.$queryRaw<object[]>`
    WITH old AS (
      SELECT cycle_id, number, output FROM cycle_step
      JOIN cycle ON cycle.id = cycle_id JOIN patch_group ON patch_group.id = group_id
      WHERE cycle.finished_at < ${before} AND output NOT IN ('', ${REMOVED})
        AND (hold->>'cycleId')::int IS DISTINCT FROM cycle_id
      LIMIT ${BATCH_SIZE} FOR UPDATE OF cycle_step SKIP LOCKED
    )
    UPDATE cycle_step SET output = ${REMOVED} FROM old
    WHERE (cycle_step.cycle_id, cycle_step.number) = (old.cycle_id, old.number)
    RETURNING old.cycle_id AS "cycleId", old.number AS step, octet_length(old.output) AS bytes,
      encode(sha256(convert_to(old.output, 'UTF8')), 'hex') AS sha256`;
  if (outputs.length === 0) return null;
  return {
    actor: SYSTEM.controller,
    kind: 'retention.outputs-removed',
    message: `Removed the output of ${counted(outputs.length, 'step')} of cycles that ended before ${instant(before)}.`,
    data: { before, outputs },
  };
}

/** An advisory's present revision is in another table, and stays. */
export async function removeRevisions(tx: Database, before: Date): Promise<AuditEvent | null> {
  const revisions = await tx.$queryRaw<object[]>`
    WITH old AS (
      SELECT advisory_id, revision FROM advisory_revision WHERE replaced_at < ${before}
      LIMIT ${BATCH_SIZE} FOR UPDATE SKIP LOCKED
    )
    DELETE FROM advisory_revision gone USING old, advisory, feed
    WHERE (gone.advisory_id, gone.revision) = (old.advisory_id, old.revision)
      AND advisory.id = old.advisory_id AND feed.id = advisory.feed_id
    RETURNING feed.name AS feed, advisory.vendor_id AS advisory, old.revision`;
  if (revisions.length === 0) return null;
  return {
    actor: SYSTEM.controller,
    kind: 'retention.revisions-removed',
    message: `Removed ${counted(revisions.length, 'advisory revision')} replaced before ${instant(before)}.`,
    data: { before, revisions },
  };
}
