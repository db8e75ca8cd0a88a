import { Injectable } from '@nestjs/common';
import { AuditLog } from '#libs/audit';
import {
  type Assessment,
  decisionRecord,
  describePatches,
  explain,
  isFailure,
  needsApproval,
} from '#libs/groups';
import { Notifier } from '#libs/notifications';
import { Outbox } from '#libs/queue';
import { type CycleRow, type Database, Prisma } from '#libs/store';
import type { Cause } from './causes.js';
import { cycleJob } from './cycle-rows.js';
import { CLEAN_SLATE, restartClock } from './group-clock.js';
import { openedNotice } from './notices.js';

const LIST_BATCH_SIZE = 1000;

/** Turns a decision into a cycle. The caller holds the group's lock. */
@Injectable()
export class CycleOpener {
  constructor(
    private readonly audit: AuditLog,
    private readonly outbox: Outbox,
    private readonly notifier: Notifier,
  ) {}

  /** The cycle, its fixed list, its job and its audit entry commit together. */
  async open(tx: Database, assessment: Assessment, cause: Cause, actor: string): Promise<CycleRow> {
    const { group, pending } = assessment;
    const { trigger, binding, dryRun = false } = cause;
    const retryOf =
      cause.retryOf ?? (group.hold && isFailure(group.hold.kind) && !dryRun ? group.hold.cycleId : null);
    const state = !dryRun && needsApproval(group.settings, trigger) ? 'proposed' : 'queued';
    const cycle = await tx.cycle.create({ data: { ...newCycle(assessment), ...cause, state, retryOf } });
    await fixList(tx, assessment, cycle.id);

    if (state === 'queued') await this.outbox.add(tx, [cycleJob(cycle)]);
    if (!dryRun) {
      await tx.group.update({ where: { id: group.id }, data: { hold: Prisma.DbNull, lastDecision: null } });
      await this.notifier.tell(tx, group, openedNotice(group.name, cycle));
    }
    await this.audit.append(tx, {
      actor,
      kind: 'decision.fire',
      group: group.name,
      message: `${cause.explanation} Cycle ${cycle.id} ${state === 'queued' ? 'is queued' : 'waits for approval'}.`,
      data: {
        ...decisionRecord(assessment),
        trigger,
        binding,
        dryRun,
        notBefore: cycle.notBefore,
        cycleId: cycle.id,
        retryOf,
        state,
        advisories: pending.map(({ id }) => id),
        severities: pending.map(({ severity }) => severity),
      },
    });
    return cycle;
  }

  /** Records a planned date with nothing pending, and restarts the clock. Resolves to the next date. */
  async skip(tx: Database, assessment: Assessment, actor: string): Promise<Date | null> {
    const { group, now } = assessment;
    const explanation = explain(assessment);
    const cycle = await tx.cycle.create({
      data: {
        ...newCycle(assessment),
        trigger: 'time',
        requestedBy: actor,
        explanation,
        state: 'skipped',
        finishedAt: now,
      },
    });
    const { plannedAt } = await restartClock(tx, group, now, now, CLEAN_SLATE);
    await this.audit.append(tx, {
      actor,
      kind: 'decision.skip',
      group: group.name,
      message: [explanation, ...assessment.warnings].join(' '),
      data: { ...decisionRecord(assessment), cycleId: cycle.id, nextPlannedAt: plannedAt },
    });
    return plannedAt;
  }
}

/** In batches, since a first backlog can hold tens of thousands. */
async function fixList(tx: Database, { group, pending }: Assessment, cycleId: number): Promise<void> {
  for (let first = 0; first < pending.length; first += LIST_BATCH_SIZE) {
    const list = await describePatches(tx, group, pending.slice(first, first + LIST_BATCH_SIZE));
    await tx.$executeRaw`
      INSERT INTO cycle_advisory (cycle_id, position, content)
      SELECT ${cycleId}, ${first}::int + place - 1, content
      FROM jsonb_array_elements(${JSON.stringify(list)}::text::jsonb) WITH ORDINALITY AS listed(content, place)`;
  }
}

type FromAssessment = Pick<
  CycleRow,
  'groupId' | 'executor' | 'advisoryCount' | 'cumulativeSeverity' | 'createdAt'
>;

function newCycle({ group, situation, now }: Assessment): FromAssessment {
  return {
    groupId: group.id,
    executor: group.settings.executor,
    advisoryCount: situation.pendingCount,
    cumulativeSeverity: situation.cumulativeSeverity,
    createdAt: now,
  };
}
