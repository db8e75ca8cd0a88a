import { Injectable } from '@nestjs/common';
import { AuditLog } from '#libs/audit';
import { gateAt } from '#libs/calendar';
import { Clock } from '#libs/clock';
import { MANUAL_EXECUTOR } from '#libs/config';
import { Refusal } from '#libs/errors';
import { assess, type Group, keepPatchRecords, lockGroup, OPEN_STATES, whyClosed } from '#libs/groups';
import { withReason } from '#libs/phrases';
import { asJson, type Database, Store } from '#libs/store';
import type { Cause } from './causes.js';
import { CycleCloser } from './cycle-closer.js';
import { CycleOpener } from './cycle-opener.js';
import { changeCycle, isUnresolved, listOf, lockCycle, noSuchCycle, toCycle } from './cycle-rows.js';
import type { CancelRequest, Cycle, OutcomeReport, RunRequest } from './cycle-schemas.js';
import type { Cancellation } from './leases.js';
import { hostRows, isPatched } from './rollout-steps.js';
import { awaitInventories } from './verification.js';

/** What an operator may do with cycles. */
@Injectable()
export class CycleOperations {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditLog,
    private readonly opener: CycleOpener,
    private readonly closer: CycleCloser,
    private readonly clock: Clock,
  ) {}

  /** Overrides the windows, a pause and a hold. A freeze gives way only when asked, and approval never. */
  runNow(name: string, request: RunRequest, actor: string): Promise<Cycle> {
    return this.store.transaction(async (tx) => {
      const statement = `${actor} asked for a ${request.dryRun ? 'dry run' : 'cycle'}`;
      return this.openByHand(tx, await lockGroup(tx, name), request, actor, statement);
    });
  }

  /** Opens a new cycle over what is pending now. */
  retry(id: number, request: RunRequest, actor: string): Promise<Cycle> {
    return this.store.transaction(async (tx) => {
      const locked = await lockCycle(tx, id);
      if (!locked) throw noSuchCycle(id);
      const { group, cycle } = locked;
      // Two people who retry the same cycle must not cause two runs.
      if (group.hold?.cycleId !== id) {
        throw new Refusal(
          'conflict',
          `Cycle ${id} is ${cycle.state}. Only a group's last cycle can be retried, and only if it did not succeed. ` +
            `To run anyway: patchtide group run ${group.name}`,
        );
      }
      return this.openByHand(tx, group, request, actor, `${actor} retried cycle ${id}`, id);
    });
  }

  /** A running step is ended by its worker within seconds. */
  cancel(id: number, { reason, holdMinutes }: CancelRequest, actor: string): Promise<Cycle> {
    return changeCycle(this.store, id, async (tx, locked) => {
      const { group, cycle } = locked;
      const cancellation: Cancellation = {
        actor,
        holdMinutes,
        outcome: withReason(`${actor} cancelled it`, reason),
      };
      if (!OPEN_STATES.includes(cycle.state) && !isUnresolved(locked)) {
        throw new Refusal('conflict', `Cycle ${id} has already ended as ${cycle.state}.`);
      }
      if (cycle.state !== 'running')
        return this.closer.close(tx, locked, { state: 'cancelled', ...cancellation });
      if (cycle.cancelRequest) return;
      await tx.cycle.update({ where: { id }, data: { cancelRequest: asJson(cancellation) } });
      await this.audit.append(tx, {
        actor,
        kind: 'cycle.cancel-requested',
        group: group.name,
        message: withReason(`${actor} asked to stop cycle ${id}`, reason),
        data: { cycleId: id, reason, holdMinutes },
      });
    });
  }

  /** For a manual cycle, or for one that was cut off, after someone has checked the machines. */
  report(id: number, { outcome, note, failedHosts = [] }: OutcomeReport, actor: string): Promise<Cycle> {
    return changeCycle(this.store, id, async (tx, locked) => {
      const { group, cycle } = locked;
      if (cycle.state !== 'waiting' && !isUnresolved(locked)) {
        throw new Refusal('conflict', `Cycle ${id} is ${cycle.state} and does not wait for a report.`);
      }
      const hosts = await hostRows(tx, id);
      const stranger = failedHosts.find((name) => !hosts.some((host) => host.name === name));
      if (stranger) throw new Refusal('invalid', `failedHosts: ${stranger} is not a host of cycle ${id}`);

      // The person speaks for the batch that was under way, not for those that never began. Only a later inventory can check that.
      const message = withReason(`Reported by ${actor}`, note);
      const { batch } = await tx.cycleStep.findUniqueOrThrow({
        where: { cycleId_number: { cycleId: id, number: cycle.step } },
      });
      const unsettled = hosts
        .filter((host) => host.batch === batch && !isPatched(host) && host.state !== 'not-fixed')
        .map(({ name }) => name);
      await tx.cycleHost.updateMany({
        where: { cycleId: id, name: { in: unsettled } },
        data: { state: outcome, message },
      });
      await tx.cycleHost.updateMany({
        where: { cycleId: id, name: { in: failedHosts } },
        data: { state: 'failed', message },
      });
      if (unsettled.length > 0) await awaitInventories(tx, group, id, unsettled, await listOf(tx, id));
      if (cycle.state === 'waiting')
        await tx.cycleStep.updateMany({ where: { cycleId: id }, data: { state: outcome, outcome: message } });

      const ending = { state: outcome, actor, outcome: message };
      await (outcome === 'succeeded'
        ? this.closer.conclude(tx, locked, ending)
        : this.closer.close(tx, locked, ending));
    });
  }

  private async openByHand(
    tx: Database,
    group: Group,
    request: RunRequest,
    actor: string,
    statement: string,
    retryOf?: number,
  ): Promise<Cycle> {
    const { reason, dryRun = false, overrideFreeze = false } = request;
    const assessment = await assess(tx, group, this.clock.now());
    if (assessment.blocker?.kind === 'open-cycle') {
      const { id, state } = assessment.blocker.cycle;
      throw new Refusal('conflict', `Group ${group.name} already has an open cycle: ${id} is ${state}.`);
    }
    if (assessment.pending.length === 0)
      throw new Refusal('conflict', `Nothing is pending for group ${group.name}.`);

    if (dryRun && group.settings.executor === MANUAL_EXECUTOR)
      throw new Refusal('conflict', 'The manual executor has no dry run.');

    const { now } = assessment;
    const overriddenFreezes = group.settings.freezes.filter(
      ({ from, until }) => overrideFreeze && new Date(from) <= now && now < new Date(until),
    );
    const binding = dryRun ? 'none' : 'freezes';
    const gate = gateAt(group.settings, binding, now.getTime());
    if (!gate.isOpen && !overrideFreeze) {
      throw new Refusal(
        'conflict',
        `No cycle can start: ${whyClosed(gate)}. To break it, use overrideFreeze (--override-freeze) with a reason.`,
      );
    }
    const explanation = withReason(
      overriddenFreezes.length > 0 ? `${statement}, overriding a freeze` : statement,
      reason,
    );
    const cause: Cause = {
      trigger: 'manual',
      binding,
      requestedBy: actor,
      explanation,
      retryOf,
      dryRun,
      overriddenFreezes,
    };
    await keepPatchRecords(tx, assessment);
    return toCycle(await this.opener.open(tx, assessment, cause, actor), group.name);
  }
}
