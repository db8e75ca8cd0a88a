import { Injectable } from '@nestjs/common';
import { AuditLog } from '#libs/audit';
import { Clock } from '#libs/clock';
import { ENDINGS, type Hold, isFailure, plannedColumns, recordCoverage, wakeGroup } from '#libs/groups';
import { Log } from '#libs/log';
import { Notifier } from '#libs/notifications';
import { sentence } from '#libs/phrases';
import { Outbox } from '#libs/queue';
import { asJson, type CycleHostRow, type Database, Store } from '#libs/store';
import type { LockedCycle } from './cycle-rows.js';
import { CLEAN_SLATE, restartClock } from './group-clock.js';
import { holdAfter, type HoldTerms } from './holds.js';
import { endedNotice } from './notices.js';
import { hostRows, isPatched } from './rollout-steps.js';
import { tally, verificationOf } from './tally.js';

export interface Ending extends HoldTerms {
  state: keyof typeof ENDINGS;
  actor: string;
  outcome: string;
  exitCode?: number | null;
}

/** Ends a cycle and sets what follows for its group. The caller holds the group's lock. */
@Injectable()
export class CycleCloser {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditLog,
    private readonly outbox: Outbox,
    private readonly notifier: Notifier,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** Ends a cycle that has no step left to take. Its hosts, if it has any, have the last word. */
  async conclude(tx: Database, locked: LockedCycle, ending: Ending): Promise<void> {
    const hosts = await hostRows(tx, locked.cycle.id);
    if (hosts.length === 0) return this.close(tx, locked, ending);
    const { state, summary } = tally(hosts);
    return this.close(tx, locked, { ...ending, state, outcome: `${ending.outcome} ${summary}` });
  }

  /** Cancels with no hold, so that the controller decides again on what is true now. */
  supersede(
    tx: Database,
    locked: LockedCycle,
    actor: string,
    reason: string,
    mayKeepRequest: boolean,
  ): Promise<void> {
    const { trigger, dryRun, startedAt } = locked.cycle;
    const outcome = `${startedAt ? 'The rollout stopped' : 'Nothing ran'}: ${sentence(reason)}`;
    return this.close(tx, locked, {
      state: 'cancelled',
      actor,
      outcome,
      isRequestKept: mayKeepRequest && trigger === 'manual' && !dryRun,
    });
  }

  async close(tx: Database, locked: LockedCycle, ending: Ending): Promise<void> {
    const { group, cycle } = locked;
    const { state, actor, outcome, exitCode = null } = ending;
    const now = this.clock.now();
    await abandonRest(tx, cycle.id, now);
    const hosts = await hostRows(tx, cycle.id);
    const verification = verificationOf(hosts);
    await tx.cycle.update({
      where: { id: cycle.id },
      data: { state, outcome, exitCode, verification, finishedAt: now, leaseUntil: null },
    });

    const consequences = cycle.dryRun
      ? { dryRun: true }
      : await this.bearOnGroup(tx, locked, ending, hosts, now);
    await wakeGroup(tx, this.outbox, group.id, now);
    const message = `${cycle.dryRun ? 'Dry run' : 'Cycle'} ${cycle.id} ${ENDINGS[state]}. ${outcome}`;
    const data = {
      cycleId: cycle.id,
      trigger: cycle.trigger,
      state,
      exitCode,
      verification,
      ...consequences,
    };
    if (!cycle.dryRun) await this.notifier.tell(tx, group, endedNotice(group.name, state, message, data));
    await this.audit.append(tx, { actor, kind: `cycle.${state}`, group: group.name, message, data });

    this.store.afterCommit(tx, () => {
      const fields = { group: group.name, cycle: cycle.id, state };
      if (isFailure(state)) this.log.error('cycle did not succeed', outcome, fields);
      else this.log.info('cycle ended', fields);
    });
  }

  /** Clears no more than was patched: what arrived since the list was fixed, or failed, stays pending. */
  private async bearOnGroup(
    tx: Database,
    locked: LockedCycle,
    ending: Ending,
    hosts: CycleHostRow[],
    now: Date,
  ): Promise<object> {
    const { group, cycle } = locked;
    if (ending.state !== 'succeeded') {
      const patched = hosts.filter(isPatched).map(({ name }) => name);
      if (patched.length > 0) await recordCoverage(tx, group, cycle.id, patched);
      return holdBack(tx, locked, holdAfter(ending.state, locked, ending, now));
    }

    // A cycle that is settled late replaces what it covered in part.
    await tx.coveredName.deleteMany({ where: { cycleId: cycle.id } });
    await recordCoverage(tx, group, cycle.id, null);
    const { unsuccessfulRuns } = group;
    const clockBefore = { clockStartedAt: group.clockStartedAt, ...plannedColumns(group), unsuccessfulRuns };
    await tx.cycle.update({ where: { id: cycle.id }, data: { clockBefore: asJson(clockBefore) } });
    const clockStartedAt = cycle.createdAt;
    const planned = await restartClock(tx, group, clockStartedAt, now, CLEAN_SLATE);
    return { cleared: cycle.advisoryCount, clockStartedAt, nextPlannedAt: planned.plannedAt };
  }
}

async function holdBack(tx: Database, { group, cycle }: LockedCycle, hold: Hold): Promise<object> {
  // A run that is only being settled was counted when it ended.
  const unsuccessfulRuns = group.unsuccessfulRuns + Number(isFailure(hold.kind) && cycle.finishedAt === null);
  await tx.group.update({ where: { id: group.id }, data: { hold: asJson(hold), unsuccessfulRuns } });
  return { heldUntil: hold.until, unsuccessfulRuns };
}

async function abandonRest(tx: Database, cycleId: number, now: Date): Promise<void> {
  const message = 'How far it got is unknown.';
  await tx.cycleStep.updateMany({
    where: { cycleId, state: 'running' },
    data: { state: 'failed', outcome: message, finishedAt: now },
  });
  await tx.cycleStep.updateMany({ where: { cycleId, state: 'pending' }, data: { state: 'skipped' } });
  await tx.cycleHost.updateMany({ where: { cycleId, state: 'running' }, data: { state: 'failed', message } });
  await tx.cycleHost.updateMany({ where: { cycleId, state: 'pending' }, data: { state: 'skipped' } });
}
