import { type AuditEvent, AuditLog, SYSTEM } from '#libs/audit';
import { Clock } from '#libs/clock';
import type { Group } from '#libs/groups';
import { instant } from '#libs/phrases';
import { asJson, type Database } from '#libs/store';
import type { Manifest } from './manifest.js';

const actor = SYSTEM.restore;
const MIN_SKIPPED_IDS = 10_000;

export interface Quarantine {
  pausedGroups: number;
  /** They had begun, and wait for a person to say how they ended. */
  interruptedCycles: number[];
  cancelledCycles: number[];
}

/** A backup cannot know what ran after it was made. So nothing runs until a person, who can find out, says so. */
export async function imposeQuarantine(tx: Database, { madeAt, version }: Manifest): Promise<Quarantine> {
  const clock = new Clock();
  const now = clock.now();
  const since = `a backup of ${instant(madeAt)}`;
  const paused = await pauseGroups(tx, `restored from ${since}, so check what was patched since`, now);
  const cancelled = await cancelUnstarted(
    tx,
    `A restore from ${since} cancelled it. It may have run since.`,
    now,
  );
  const quarantine = {
    pausedGroups: paused.length,
    interruptedCycles: await abandonStarted(tx),
    cancelledCycles: cancelled.map(({ data }) => data.cycleId),
  };
  await skipCycleIds(tx, (now.getTime() - Date.parse(madeAt)) / 1000);

  const message = `Restored from ${since}. This log lacks whatever happened after that.`;
  await new AuditLog(clock).append(tx, [
    { actor, kind: 'installation.restored', message, data: { madeAt, version, ...quarantine } },
    ...paused,
    ...cancelled,
  ]);
  return quarantine;
}

async function pauseGroups(tx: Database, reason: string, now: Date): Promise<AuditEvent[]> {
  const groups = await tx.group.findMany({ select: { name: true, pause: true }, orderBy: { id: 'asc' } });
  const pause: Group['pause'] = { actor, reason, at: now.toISOString(), until: null };
  await tx.group.updateMany({ data: { pause: asJson(pause), wakeAt: now } });
  // A rerun that was owed has most likely been made.
  await tx.$executeRaw`UPDATE patch_group SET hold = hold - 'rerun' WHERE hold->'rerun' IS NOT NULL`;
  return groups.map(({ name, pause: earlierPause }) => ({
    actor,
    kind: 'group.paused',
    group: name,
    message: `Group ${name} was paused: ${reason}.`,
    data: { reason, until: null, earlierPause },
  }));
}

async function cancelUnstarted(
  tx: Database,
  outcome: string,
  now: Date,
): Promise<(AuditEvent & { data: { cycleId: number } })[]> {
  const cycles = await tx.cycle.updateManyAndReturn({
    where: { state: { in: ['proposed', 'queued'] }, startedAt: null },
    data: { state: 'cancelled', outcome, finishedAt: now },
    select: { id: true, trigger: true, group: { select: { name: true } } },
  });
  return cycles.map(({ id, trigger, group }) => ({
    actor,
    kind: 'cycle.cancelled',
    group: group.name,
    message: `Cycle ${id} was cancelled. ${outcome}`,
    data: { cycleId: id, trigger, state: 'cancelled' },
  }));
}

/** Leaves them as a dead worker would. The first controller then interrupts them, and none counts as safe to rerun. */
async function abandonStarted(tx: Database): Promise<number[]> {
  const cycles = await tx.cycle.updateManyAndReturn({
    where: { state: { in: ['queued', 'running'] } },
    data: { state: 'running', idempotent: false, leaseUntil: new Date(0) },
    select: { id: true },
  });
  return cycles.map(({ id }) => id);
}

/**
 * An executor's idempotency key holds the cycle's id, and a receiver would ignore a new cycle under the id of a
 * lost one. The gap grows with time, so that a second restore of the same backup starts somewhere else again.
 */
async function skipCycleIds(tx: Database, secondsSinceBackup: number): Promise<void> {
  const gap = MIN_SKIPPED_IDS + Math.max(0, Math.ceil(secondsSinceBackup));
  await tx.$executeRaw`SELECT setval('cycle_id_seq', nextval('cycle_id_seq') + ${gap})`;
}
