import { Injectable } from '@nestjs/common';
import { AuditLog, SYSTEM } from '#libs/audit';
import { gateAt } from '#libs/calendar';
import { Clock } from '#libs/clock';
import { Config, type ExecutorSettings, type HostFile } from '#libs/config';
import { messageOf } from '#libs/errors';
import type { BatchInput, RunnableSettings } from '#libs/executors';
import { findPendingLists, type PatchView, wakeGroup, whyQueued } from '#libs/groups';
import { advisories, counted, sentence } from '#libs/phrases';
import { Outbox } from '#libs/queue';
import { type CycleStepRow, type Database, Store } from '#libs/store';
import { hashSecret, newSecret } from '#libs/tokens';
import { batchInput } from './batch-input.js';
import { CycleCloser } from './cycle-closer.js';
import { isDroppedWhenClosed, listOf, lockCycle, type LockedCycle } from './cycle-rows.js';
import { NEW_LEASE } from './leases.js';
import { whyOutdated } from './outdated.js';
import { Placement } from './placement.js';
import { ALL_AT_ONCE, executorOfStep, findHalt, hostsOf, layOutSteps } from './rollout-steps.js';
import { awaitInventories } from './verification.js';

const actor = SYSTEM.worker;

/** One step of a cycle, which only its holder may run. */
export interface Claim {
  step: number;
  executor: RunnableSettings;
  network: HostFile['network'];
  input: BatchInput;
  callbackToken: string;
}

/** A reason why a queued cycle must end without taking its step. */
class CannotStart extends Error {
  constructor(
    readonly kind: 'failed' | 'outdated' | 'too-late',
    reason: string,
  ) {
    super(reason);
  }
}

/** Who may run a cycle's next step. A step starts exactly once, however many jobs name its cycle. */
@Injectable()
export class CycleClaims {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditLog,
    private readonly outbox: Outbox,
    private readonly closer: CycleCloser,
    private readonly placement: Placement,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  /** Null when there is nothing for this worker to run. A crash after the commit leaves the cycle to its lease. */
  claim(cycleId: number): Promise<Claim | null> {
    return this.store.transaction(async (tx) => {
      const locked = await lockCycle(tx, cycleId);
      if (locked?.cycle.state !== 'queued') return null;
      try {
        return await this.takeStep(tx, locked);
      } catch (error) {
        if (!(error instanceof CannotStart)) throw error;
        const { kind, message } = error;
        if (kind !== 'failed') {
          await this.closer.supersede(tx, locked, actor, message, kind === 'outdated');
        } else if (locked.cycle.startedAt) {
          await this.closer.conclude(tx, locked, {
            state: kind,
            actor,
            isHalted: true,
            outcome: `The rollout stopped: ${sentence(message)}`,
          });
        } else {
          await this.closer.close(tx, locked, {
            state: kind,
            actor,
            outcome: `Nothing ran: ${sentence(message)}`,
          });
        }
        return null;
      }
    });
  }

  private async takeStep(tx: Database, locked: LockedCycle): Promise<Claim | null> {
    const { group, cycle } = locked;
    const now = this.clock.now();
    const wait = whyQueued(cycle, group, now);
    if (wait?.cause === 'calendar' && isDroppedWhenClosed(cycle))
      throw new CannotStart('too-late', wait.reason);
    if (wait) {
      // So that the audit log tells of the hold. The sweep queues the cycle again when it is over.
      await wakeGroup(tx, this.outbox, group.id, now);
      return null;
    }

    const list = await listOf(tx, cycle.id);
    if (!cycle.isChecking) {
      const halt = cycle.startedAt && (await findHalt(tx, cycle));
      if (halt) throw new CannotStart('failed', halt);
      const { pending, excluded } = await findPendingLists(tx, group, now);
      const outdated = await whyOutdated(tx, { group, pending, excluded, now }, cycle, list);
      if (outdated) throw new CannotStart('outdated', outdated);
    }

    const { executors, network } = this.hostFile();
    const name = executorOfStep(cycle);
    const executor = executors.get(name);
    if (!executor)
      throw new CannotStart('failed', `executor ${name} is not declared in the worker's patchtide.yaml`);
    const place = this.placement.of(name, executor);
    if (place.kind === 'nowhere') throw new CannotStart('failed', place.reason);
    if (place.kind === 'elsewhere') return null;
    if (!cycle.startedAt) await this.layOut(tx, locked, list, executor);
    if (executor.kind === 'manual') {
      await this.handToPerson(tx, locked);
      return null;
    }

    const callbackToken = newSecret();
    const step = await this.start(tx, locked, list, executor.idempotent, hashSecret(callbackToken));
    return {
      step: step.number,
      executor,
      network,
      callbackToken,
      input: await batchInput(tx, locked, step, list),
    };
  }

  private hostFile(): HostFile {
    try {
      return this.config.hostFile();
    } catch (error) {
      throw new CannotStart('failed', messageOf(error));
    }
  }

  private async layOut(
    tx: Database,
    { group, cycle }: LockedCycle,
    list: PatchView[],
    executor: ExecutorSettings,
  ): Promise<void> {
    const hosts = hostsOf(group, list);
    const rollout = cycle.dryRun || executor.kind === 'manual' ? ALL_AT_ONCE : group.settings.rollout;
    if (hosts.length === 0 && (rollout.canary ?? rollout.batch)) {
      throw new CannotStart(
        'failed',
        'the rollout has no hosts to divide. Push inventories or set rollout.hosts',
      );
    }
    await layOutSteps(tx, cycle.id, hosts, rollout);
  }

  private async handToPerson(tx: Database, { group, cycle }: LockedCycle): Promise<void> {
    if (cycle.dryRun || cycle.startedAt) throw new CannotStart('failed', 'a manual executor cannot do this');
    await tx.cycle.update({
      where: { id: cycle.id },
      data: { state: 'waiting', startedAt: this.clock.now() },
    });
    await this.audit.append(tx, {
      actor,
      kind: 'cycle.waiting',
      group: group.name,
      message: `Cycle ${cycle.id} waits for a person to apply ${advisories(cycle.advisoryCount)}.`,
      data: { cycleId: cycle.id, executor: cycle.executor },
    });
  }

  private async start(
    tx: Database,
    { group, cycle }: LockedCycle,
    list: PatchView[],
    idempotent: boolean,
    callbackHash: string,
  ): Promise<CycleStepRow> {
    const now = this.clock.now();
    const step = await tx.cycleStep.update({
      where: { cycleId_number: { cycleId: cycle.id, number: cycle.step } },
      data: { state: 'running', startedAt: now, callbackHash },
    });
    if (step.kind === 'patch' && step.hosts.length > 0) {
      await tx.cycleHost.updateMany({
        where: { cycleId: cycle.id, batch: step.batch },
        data: { state: 'running' },
      });
      if (!cycle.dryRun) await awaitInventories(tx, group, cycle.id, step.hosts, list);
    }

    const gate = gateAt(group.settings, 'windows', now.getTime());
    const what = step.kind === 'check' ? 'the health check' : cycle.executor;
    const where =
      step.hosts.length > 0 ? ` on batch ${step.batch}, ${counted(step.hosts.length, 'host')}` : '';
    await this.audit.append(tx, {
      actor,
      kind: cycle.startedAt ? 'cycle.step-started' : 'cycle.started',
      group: group.name,
      message: `Cycle ${cycle.id} started ${cycle.dryRun ? 'a dry run of ' : ''}${what} for ${advisories(cycle.advisoryCount)}${where}.`,
      data: {
        cycleId: cycle.id,
        executor: cycle.executor,
        idempotent,
        step: step.number,
        hosts: step.hosts,
        window: gate.isOpen ? gate.window : null,
      },
    });
    // Last, so that a wait for the audit log does not eat into the lease. A check does not speak for the executor.
    await tx.$executeRaw`
      UPDATE cycle SET state = 'running', started_at = coalesce(started_at, ${now}), lease_until = ${NEW_LEASE},
        idempotent = ${step.kind === 'patch' ? idempotent : cycle.idempotent}
      WHERE id = ${cycle.id}`;
    return step;
  }
}
