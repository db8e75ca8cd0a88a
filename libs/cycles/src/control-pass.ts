import { Injectable } from '@nestjs/common';
import { AuditLog, SYSTEM } from '#libs/audit';
import { Clock, later } from '#libs/clock';
import {
  assess,
  type Assessment,
  decisionRecord,
  explain,
  explainRisk,
  type Group,
  heldUntil,
  keepPatchRecords,
  lockGroupById,
  saveCaches,
} from '#libs/groups';
import { Log } from '#libs/log';
import { Notifier } from '#libs/notifications';
import { Outbox } from '#libs/queue';
import { type Database, Prisma, Store } from '#libs/store';
import { causeToOpen, nextChange } from './causes.js';
import { CycleCloser } from './cycle-closer.js';
import { CycleOpener } from './cycle-opener.js';
import { listOf } from './cycle-rows.js';
import { endLapsed } from './lapses.js';
import { LateVerification } from './late-verification.js';
import { standingNotices } from './notices.js';
import { whyOutdated, whyTooLate } from './outdated.js';
import { verifyHosts } from './verification.js';

const actor = SYSTEM.controller;

// A date pinned a millisecond ahead must not fill the log with skips.
const MIN_WAIT_AFTER_SKIP_MS = 1000;
// A job that came a moment early would find nothing to do, and leave the date to the sweep.
const TIMER_SLACK_MS = 5;

/** One look at one group: reread, decide, act, and store when to look next. Safe to repeat at any time. */
@Injectable()
export class ControlPass {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditLog,
    private readonly outbox: Outbox,
    private readonly opener: CycleOpener,
    private readonly closer: CycleCloser,
    private readonly verification: LateVerification,
    private readonly notifier: Notifier,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  run(groupId: number): Promise<void> {
    return this.store.transaction(async (tx) => {
      const group = await this.lockAndVerify(tx, groupId);
      if (!group) return;
      const now = this.clock.now();
      const assessment = await assess(tx, group, now);
      await saveCaches(tx, assessment);
      await keepPatchRecords(tx, assessment);

      // That wakes the group again, for a pass without the cycle.
      if (await this.supersedeIfOutdated(tx, assessment)) return;

      const notices = standingNotices(assessment);
      for (const { notice } of notices.filter(({ from }) => from <= now)) {
        await this.notifier.tell(tx, group, notice);
      }
      await this.audit.append(tx, await endLapsed(tx, group, now));
      const afterSkip = await this.act(tx, assessment);
      await this.setWake(
        tx,
        assessment,
        nextChange(assessment, [afterSkip, ...notices.map(({ from }) => from)]),
      );
    });
  }

  /** Fresh inventories come first, since one that shows a cycle to have fixed nothing holds the next back. */
  private async lockAndVerify(tx: Database, groupId: number): Promise<Group | null> {
    const group = await lockGroupById(tx, groupId);
    const cycleIds = group ? await verifyHosts(tx, group) : [];
    if (!group || cycleIds.length === 0) return group;
    for (const cycle of await tx.cycle.findMany({ where: { id: { in: cycleIds } } })) {
      await this.verification.review(tx, { group, cycle });
    }
    return lockGroupById(tx, groupId);
  }

  /** At once and not when its time comes, so that the cycle that replaces it can still be approved. */
  private async supersedeIfOutdated(tx: Database, assessment: Assessment): Promise<boolean> {
    const { group, blocker } = assessment;
    if (blocker?.kind !== 'open-cycle') return false;
    const { cycle } = blocker;
    const isAhead =
      cycle.state === 'proposed' || (cycle.state === 'queued' && cycle.approvedBy && !cycle.startedAt);
    if (!isAhead) return false;
    const list = await listOf(tx, cycle.id);
    const reason = (await whyOutdated(tx, assessment, cycle, list)) ?? whyTooLate(assessment, cycle, list);
    if (reason) await this.closer.supersede(tx, { group, cycle }, actor, reason, true);
    return Boolean(reason);
  }

  /** Resolves to the time of the next look after a skip, which has made this assessment's date obsolete. */
  private async act(tx: Database, assessment: Assessment): Promise<Date | null> {
    const { group, decision, blocker, pending, now } = assessment;
    const cause = causeToOpen(assessment);
    if (cause) {
      const { id, state } = await this.opener.open(tx, assessment, cause, actor);
      this.store.afterCommit(tx, () => {
        this.log.info('cycle opened', { group: group.name, cycle: id, trigger: cause.trigger, state });
      });
      return null;
    }
    if (!blocker && decision.action === 'skip') {
      const plannedAt = await this.opener.skip(tx, assessment, actor);
      const soonest = later(now, MIN_WAIT_AFTER_SKIP_MS);
      return plannedAt && (plannedAt > soonest ? plannedAt : soonest);
    }

    if (!blocker && group.hold?.rerun && pending.length === 0) {
      // Nothing is left to run again, and the next advisory must not inherit the rerun.
      await tx.group.update({ where: { id: group.id }, data: { hold: Prisma.DbNull } });
    }
    await this.recordIfNew(tx, assessment);
    return null;
  }

  private async recordIfNew(tx: Database, assessment: Assessment): Promise<void> {
    const { group, situation, decision, blocker, soaking } = assessment;
    const risk = explainRisk(assessment);
    const wait = decision.action === 'wait' ? decision : null;
    const cycle = blocker?.kind === 'open-cycle' ? blocker.cycle : null;
    const isHeld = wait ? wait.due !== null : blocker !== null && decision.action === 'fire';
    const cycleHeldUntil = cycle && heldUntil(assessment);
    const essence = JSON.stringify([
      { ...situation, now: undefined },
      group.version,
      isHeld,
      blocker?.kind,
      wait?.until,
      soaking.length,
      risk,
      cycleHeldUntil,
    ]);
    if (essence === group.lastDecision) return;
    await tx.group.update({ where: { id: group.id }, data: { lastDecision: essence }, select: { id: true } });
    await this.audit.append(tx, {
      actor,
      kind: isHeld || cycleHeldUntil ? 'decision.hold' : 'decision.wait',
      group: group.name,
      message: explain(assessment) + (risk ? ` ${risk}` : ''),
      data: decisionRecord(assessment),
    });
  }

  private async setWake(
    tx: Database,
    { group: { id }, now }: Assessment,
    wakeAt: Date | null,
  ): Promise<void> {
    await tx.group.update({ where: { id }, data: { wakeAt, wakeSetAt: now }, select: { id: true } });
    if (!wakeAt) return;
    const jobId = `wake-${id}-${wakeAt.getTime()}`;
    await this.outbox.add(tx, [
      { queue: 'control', jobId, data: { groupId: id }, runAt: later(wakeAt, TIMER_SLACK_MS) },
    ]);
  }
}
