// A cycle's steps and hosts in the database. Callers hold the group's lock.
import { type Group, type PatchView, planBatches, planSteps, type Rollout, whyHalt } from '#libs/groups';
import { asJson, type CycleHostRow, type CycleRow, type Database } from '#libs/store';

export const ALL_AT_ONCE: Rollout = { hosts: [], waitMinutes: 0, failureBudget: 0 };

/** The hosts that lack something on the list, or all of them where the inventories cannot tell. */
export function hostsOf({ hosts, settings }: Group, list: PatchView[]): string[] {
  if (hosts.length === 0) return [...new Set(settings.rollout.hosts)];
  if (list.some((patch) => patch.unverified || patch.hosts.length === 0))
    return hosts.map(({ name }) => name);
  return [...new Set(list.flatMap((patch) => patch.hosts))];
}

/** The rollout is kept with the cycle, so that a change of settings cannot reshuffle it halfway. */
export async function layOutSteps(
  tx: Database,
  cycleId: number,
  hosts: string[],
  rollout: Rollout,
): Promise<void> {
  const batches = planBatches(hosts, rollout);
  await tx.cycleStep.createMany({
    data: planSteps(batches, rollout).map((step, index) => ({ cycleId, number: index + 1, ...step })),
  });
  await tx.cycleHost.createMany({
    data: batches.flatMap((names, index) => names.map((name) => ({ cycleId, name, batch: index + 1 }))),
  });
  await tx.cycle.update({ where: { id: cycleId }, data: { rollout: asJson({ ...rollout, hosts: [] }) } });
}

export function rolloutOf({ rollout }: CycleRow): Rollout {
  return (rollout as Rollout | null) ?? ALL_AT_ONCE;
}

/** The name in patchtide.yaml of what the cycle's next step runs. */
export function executorOfStep(cycle: CycleRow): string {
  return (cycle.isChecking ? rolloutOf(cycle).healthCheck : null) ?? cycle.executor;
}

export function isPatched({ state }: CycleHostRow): boolean {
  return state === 'succeeded' || state === 'verified';
}

export function hasFailed({ state }: CycleHostRow): boolean {
  return state === 'failed' || state === 'not-fixed';
}

export function hostRows(tx: Database, cycleId: number): Promise<CycleHostRow[]> {
  return tx.cycleHost.findMany({ where: { cycleId }, orderBy: [{ batch: 'asc' }, { name: 'asc' }] });
}

export async function findHalt(tx: Database, cycle: CycleRow): Promise<string | null> {
  const hosts = await hostRows(tx, cycle.id);
  return whyHalt(hosts.filter(hasFailed), hosts.length, rolloutOf(cycle));
}

export async function hasHostsLeft(tx: Database, cycleId: number): Promise<boolean> {
  return (await tx.cycleHost.count({ where: { cycleId, state: 'pending' } })) > 0;
}
