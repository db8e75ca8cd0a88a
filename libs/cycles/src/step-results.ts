import { Injectable } from '@nestjs/common';
import { AuditLog } from '#libs/audit';
import { Clock, later, MINUTE_MS } from '#libs/clock';
import { storableMessageOf } from '#libs/errors';
import type { HostResult } from '#libs/executors';
import { wakeGroup } from '#libs/groups';
import { Outbox } from '#libs/queue';
import { type CycleStepRow, type Database, Store } from '#libs/store';
import { CycleCloser, type Ending } from './cycle-closer.js';
import { cycleJob, isUnresolved, lockCycle, type LockedCycle } from './cycle-rows.js';
import type { Cancellation } from './leases.js';
import { findHalt, hasHostsLeft, rolloutOf } from './rollout-steps.js';
import { verifyHosts } from './verification.js';

export interface StepResult extends Ending {
  output: string;
  hosts?: HostResult[] | undefined;
}

/** Takes in how a step ended, and moves the cycle on or ends it. */
@Injectable()
export class StepResults {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditLog,
    private readonly outbox: Outbox,
    private readonly closer: CycleCloser,
    private readonly clock: Clock,
  ) {}

  /** A result that comes after the group has moved on changes nothing but the stored output. */
  record(cycleId: number, number: number, result: StepResult): Promise<void> {
    return this.store.transaction(async (tx) => {
      const locked = await lockCycle(tx, cycleId);
      if (!locked) return;
      const { group, cycle } = locked;
      const where = { cycleId_number: { cycleId, number } };
      await tx.cycleStep.update({ where, data: { output: result.output }, select: { number: true } });
      const isLate = cycle.state === 'interrupted' && isUnresolved(locked) && result.state !== 'interrupted';
      if (cycle.step !== number || !(cycle.state === 'running' || isLate)) return;

      const hasVerdict = result.state === 'succeeded' || result.state === 'failed';
      if (!hasVerdict) return this.closer.close(tx, locked, result);
      const now = this.clock.now();
      const step = await tx.cycleStep.update({
        where,
        data: { state: result.state, outcome: result.outcome, finishedAt: now },
      });
      await recordHosts(tx, step, result);
      await verifyHosts(tx, group);
      await this.moveOn(tx, locked, step, step.kind === 'check' ? asCheck(result) : result);
    });
  }

  private async moveOn(
    tx: Database,
    locked: LockedCycle,
    step: CycleStepRow,
    result: StepResult,
  ): Promise<void> {
    const { group, cycle } = locked;
    const next = await tx.cycleStep.findFirst({
      where: { cycleId: cycle.id, state: 'pending' },
      orderBy: { number: 'asc' },
    });
    if (!next || result.isHalfDone || (result.state === 'failed' && step.hosts.length === 0)) {
      const isUnhealthy = step.kind === 'check' && result.state === 'failed' && step.hosts.length === 0;
      return isUnhealthy ? this.closer.close(tx, locked, result) : this.closer.conclude(tx, locked, result);
    }
    // The request came as the step was ending.
    if (cycle.cancelRequest)
      return this.closer.close(tx, locked, {
        state: 'cancelled',
        ...(cycle.cancelRequest as unknown as Cancellation),
      });
    const halt = await findHalt(tx, cycle);
    if (halt)
      return this.closer.conclude(tx, locked, {
        ...result,
        isHalted: await hasHostsLeft(tx, cycle.id),
        outcome: `${result.outcome} The rollout stopped: ${halt}.`,
      });

    const now = this.clock.now();
    const waitMs = step.kind === 'patch' ? rolloutOf(cycle).waitMinutes * MINUTE_MS : 0;
    // With no wait there is no time, since a worker whose clock is behind this one's would wait for it.
    const notBefore = waitMs > 0 ? later(now, waitMs) : null;
    const queued = await tx.cycle.update({
      where: { id: cycle.id },
      data: {
        state: 'queued',
        step: next.number,
        isChecking: next.kind === 'check',
        notBefore,
        leaseUntil: null,
      },
    });
    await this.outbox.add(tx, [cycleJob(queued)]);
    await wakeGroup(tx, this.outbox, group.id, now);
    await this.audit.append(tx, {
      actor: result.actor,
      kind: 'cycle.step-ended',
      group: group.name,
      message: `Cycle ${cycle.id}, batch ${step.batch}: ${result.outcome}`,
      data: {
        cycleId: cycle.id,
        step: step.number,
        kind: step.kind,
        state: step.state,
        nextStepAt: notBefore ?? now,
      },
    });
  }
}

/** A check that times out has changed nothing, so it is a plain failure. */
function asCheck(result: StepResult): StepResult {
  const outcome =
    result.state === 'succeeded' ? 'The health check passed.' : `The health check failed. ${result.outcome}`;
  return { ...result, outcome, isHalfDone: false };
}

async function recordHosts(
  tx: Database,
  { cycleId, kind, batch, hosts }: CycleStepRow,
  result: StepResult,
): Promise<void> {
  const ofBatch = { cycleId, batch };
  if (kind === 'check') {
    if (result.state === 'succeeded') return;
    const data = { state: 'failed', message: 'The health check failed.', verifyAfter: null };
    await tx.cycleHost.updateMany({ where: { ...ofBatch, state: { in: ['succeeded', 'verified'] } }, data });
    return;
  }

  // Hosts' own results count only where they account for the verdict on the whole.
  const reported = (result.hosts ?? []).filter(({ host }) => hosts.length === 0 || hosts.includes(host));
  const isAccounted = result.state === 'succeeded' || reported.some(({ outcome }) => outcome === 'failed');
  await tx.cycleHost.updateMany({ where: ofBatch, data: { state: result.state, message: result.outcome } });
  for (const { host, outcome, message, rebootRequired } of isAccounted ? reported : []) {
    const name = storableMessageOf(host);
    const values = { state: outcome, message: storableMessageOf(message), rebootRequired };
    await tx.cycleHost.upsert({
      where: { cycleId_name: { cycleId, name } },
      create: { ...ofBatch, name, ...values },
      update: values,
    });
  }
}
