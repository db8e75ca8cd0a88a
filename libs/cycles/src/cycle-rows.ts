import { isoOrNull } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { type Group, lockGroupById, type PatchView } from '#libs/groups';
import type { NamedJob } from '#libs/queue';
import type { CycleRow, Database, Store } from '#libs/store';
import type { Cycle, Trigger } from './cycle-schemas.js';

export interface LockedCycle {
  group: Group;
  cycle: CycleRow;
}

/** Takes the group's lock and then reads the cycle, so that its state holds until the commit. */
export async function lockCycle(tx: Database, id: number): Promise<LockedCycle | null> {
  const owner = await tx.cycle.findUnique({ where: { id }, select: { groupId: true } });
  const group = owner && (await lockGroupById(tx, owner.groupId));
  if (!group) return null;
  return { group, cycle: await tx.cycle.findUniqueOrThrow({ where: { id } }) };
}

export function noSuchCycle(id: number): Refusal {
  return new Refusal('not-found', `There is no cycle ${id}.`);
}

/** Cut off halfway, and the group still waits to hear how it ended. */
export function isUnresolved({ group: { hold }, cycle }: LockedCycle): boolean {
  return hold?.cycleId === cycle.id && hold.until === null && !hold.isHalted;
}

export async function listOf(db: Database, cycleId: number): Promise<PatchView[]> {
  const rows = await db.cycleAdvisory.findMany({ where: { cycleId }, orderBy: { position: 'asc' } });
  return rows.map(({ content }) => content as PatchView);
}

/** Its id derives from the cycle's step, so adding it again while it waits adds nothing. */
export function cycleJob({ id, step }: CycleRow): NamedJob {
  return { queue: 'patch-cycle', jobId: `cycle-${id}-${step}`, data: { cycleId: id } };
}

/** Nobody has approved its list and nothing has run, so a fresh cycle at the next opening is better. */
export function isDroppedWhenClosed({ startedAt, approvedBy }: CycleRow): boolean {
  return !startedAt && !approvedBy;
}

/** Changes a cycle under its group's lock, and resolves to it as it then stands. */
export function changeCycle(
  store: Store,
  id: number,
  change: (tx: Database, locked: LockedCycle) => Promise<void>,
): Promise<Cycle> {
  return store.transaction(async (tx) => {
    const locked = await lockCycle(tx, id);
    if (!locked) throw noSuchCycle(id);
    await change(tx, locked);
    return toCycle(await tx.cycle.findUniqueOrThrow({ where: { id } }), locked.group.name);
  });
}

export function toCycle(row: CycleRow, group: string): Cycle {
  const { id, state, executor, retryOf, explanation, advisoryCount, cumulativeSeverity, outcome, exitCode } =
    row;
  return {
    id,
    group,
    trigger: row.trigger as Trigger,
    state,
    executor,
    retryOf,
    explanation,
    advisoryCount,
    cumulativeSeverity,
    createdAt: row.createdAt.toISOString(),
    startedAt: isoOrNull(row.startedAt),
    finishedAt: isoOrNull(row.finishedAt),
    dryRun: row.dryRun,
    requestedBy: row.requestedBy,
    approvedBy: row.approvedBy,
    notBefore: isoOrNull(row.notBefore),
    verification: row.verification as Cycle['verification'],
    cancelRequested: row.cancelRequest !== null,
    outcome,
    exitCode,
  };
}
