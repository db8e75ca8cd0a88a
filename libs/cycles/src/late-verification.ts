import { Injectable } from '@nestjs/common';
import { AuditLog, SYSTEM } from '#libs/audit';
import { Clock } from '#libs/clock';
import { Notifier } from '#libs/notifications';
import { asJson, type Database } from '#libs/store';
import type { LockedCycle } from './cycle-rows.js';
import { holdAfter } from './holds.js';
import { endedNotice } from './notices.js';
import { hostRows } from './rollout-steps.js';
import { tally, verificationOf } from './tally.js';

interface ClockBefore {
  clockStartedAt: string;
  plannedAt: string | null;
  course?: object;
  unsuccessfulRuns: number;
}

/** Takes in what inventories have shown since a cycle ended. The caller holds the group's lock. */
@Injectable()
export class LateVerification {
  constructor(
    private readonly audit: AuditLog,
    private readonly notifier: Notifier,
    private readonly clock: Clock,
  ) {}

  async review(tx: Database, locked: LockedCycle): Promise<void> {
    const { group, cycle } = locked;
    const hosts = await hostRows(tx, cycle.id);
    const verification = verificationOf(hosts);
    if (!cycle.finishedAt || verification === 'pending') return;
    const entry = { actor: SYSTEM.controller, group: group.name, data: { cycleId: cycle.id, verification } };
    if (verification !== 'not-fixed') {
      await tx.cycle.update({ where: { id: cycle.id }, data: { verification } });
      await this.audit.append(tx, {
        ...entry,
        kind: 'cycle.verified',
        message: `Fresh inventories confirm what cycle ${cycle.id} patched.`,
      });
      return;
    }

    const { state: tallied, summary } = tally(hosts);
    if (summary === cycle.outcome) return;
    const state = cycle.state === 'succeeded' || cycle.state === 'partial' ? tallied : cycle.state;
    await tx.cycle.update({ where: { id: cycle.id }, data: { verification, state, outcome: summary } });
    if (cycle.state === 'succeeded')
      await this.undoSuccess(tx, locked, tallied === 'partial' ? 'partial' : 'failed');

    const message = `Cycle ${cycle.id} did not do what it reported. ${summary}`;
    await this.notifier.tell(tx, group, endedNotice(group.name, 'failed', message, entry.data));
    await this.audit.append(tx, { ...entry, kind: 'cycle.not-fixed', message });
  }

  /** Leaves the group as a failure would have, unless it has moved on: the old clock, and a growing backoff. */
  private async undoSuccess(
    tx: Database,
    { group, cycle }: LockedCycle,
    kind: 'partial' | 'failed',
  ): Promise<void> {
    const later = await tx.cycle.count({
      where: { groupId: group.id, id: { gt: cycle.id }, dryRun: false, state: { not: 'skipped' } },
    });
    if (later > 0) return;
    const before = cycle.clockBefore as unknown as ClockBefore;
    const unsuccessfulRuns = before.unsuccessfulRuns + 1;
    const hold = holdAfter(kind, { group: { ...group, unsuccessfulRuns }, cycle }, {}, this.clock.now());
    await tx.group.update({
      where: { id: group.id },
      data: { ...before, unsuccessfulRuns, hold: asJson(hold) },
    });
  }
}
