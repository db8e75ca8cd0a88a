import type { BatchInput } from '#libs/executors';
import type { PatchView } from '#libs/groups';
import type { CycleStepRow, Database } from '#libs/store';
import type { LockedCycle } from './cycle-rows.js';

/** What the executor is told about its step. */
export async function batchInput(
  tx: Database,
  { group, cycle }: LockedCycle,
  step: CycleStepRow,
  list: PatchView[],
): Promise<BatchInput> {
  const { id, trigger, retryOf, dryRun } = cycle;
  return {
    id,
    group: group.name,
    trigger,
    retryOf,
    dryRun,
    idempotencyKey: `${group.installationId}-${id}-${step.number}`,
    batch: { number: step.batch, of: await tx.cycleStep.count({ where: { cycleId: id, kind: 'patch' } }) },
    hosts: step.hosts,
    advisories: listFor(step.hosts, list),
  };
}

/** What one batch needs of the list. An empty `hosts` on an advisory means all of the batch. */
function listFor(batchHosts: string[], list: PatchView[]): PatchView[] {
  const inBatch = new Set(batchHosts);
  return list.flatMap((patch) => {
    if (patch.unverified || patch.hosts.length === 0) return { ...patch, hosts: [] };
    const hosts = patch.hosts.filter((host) => inBatch.has(host));
    return hosts.length > 0 || inBatch.size === 0 ? { ...patch, hosts } : [];
  });
}
