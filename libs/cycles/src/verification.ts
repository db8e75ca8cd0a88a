import { findFixEvidence, type Group, type PatchView } from '#libs/groups';
import { advisories } from '#libs/phrases';
import type { Database, Prisma } from '#libs/store';
import { listOf } from './cycle-rows.js';

/** From now on, the next inventory of each of these hosts is a fresh one. Only a host that lacks something has anything to show. */
export async function awaitInventories(
  tx: Database,
  group: Group,
  cycleId: number,
  hosts: string[],
  list: PatchView[],
): Promise<void> {
  const lacking = new Set(list.flatMap((patch) => patch.hosts));
  await tx.cycleHost.updateMany({
    where: { cycleId, name: { in: hosts.filter((host) => lacking.has(host)) } },
    data: { verifyAfter: group.inventoryRevision },
  });
}

/** Checks each reported success for which a fresh inventory has come. Resolves to the cycles concerned. */
export async function verifyHosts(tx: Database, group: Group): Promise<number[]> {
  if (group.hosts.length === 0) return [];
  const fresh = await tx.$queryRaw<{ cycleId: number; name: string }[]>`
    SELECT cycle_id AS "cycleId", cycle_host.name FROM cycle_host
      JOIN cycle ON cycle.id = cycle_id
      JOIN host ON host.group_id = cycle.group_id AND host.name = cycle_host.name
    WHERE verify_after IS NOT NULL AND cycle.group_id = ${group.id} AND cycle_host.state = 'succeeded'
      AND host.revision > verify_after`;
  if (fresh.length === 0) return [];

  const cycleIds = [...new Set(fresh.map(({ cycleId }) => cycleId))];
  for (const cycleId of cycleIds) {
    const list = await listOf(tx, cycleId);
    const evidenceOf = await findFixEvidence(
      tx,
      group,
      list.map(({ affected }) => affected),
    );
    for (const { name } of fresh.filter((host) => host.cycleId === cycleId)) {
      const needed = list.flatMap(({ id, hosts }, index) =>
        hosts.includes(name) ? { id, evidence: evidenceOf(index, name) } : [],
      );
      await tx.cycleHost.update({
        where: { cycleId_name: { cycleId, name } },
        data: verdictOn(needed, group),
      });
    }
  }
  return cycleIds;
}

function verdictOn(needed: { id: string; evidence: string }[], group: Group): Prisma.CycleHostUpdateInput {
  const unfixed = needed.filter(({ evidence }) => evidence === 'lacking').map(({ id }) => id);
  const fixedCount = needed.filter(({ evidence }) => evidence === 'fixed').length;
  if (unfixed.length > 0)
    return {
      state: 'not-fixed',
      message: `It still lacks ${advisories(unfixed.length)}.`,
      unfixed,
      fixedCount,
      verifyAfter: null,
    };
  if (fixedCount === needed.length) return { state: 'verified', fixedCount, verifyAfter: null };
  return {
    message: 'Its latest inventory cannot show whether it is fixed.',
    verifyAfter: group.inventoryRevision,
  };
}
