import { Injectable } from '@nestjs/common';
import { AuditLog, SYSTEM } from '#libs/audit';
import { Clock, later, MINUTE_MS } from '#libs/clock';
import { lockGroupById, wakeGroup } from '#libs/groups';
import { instant } from '#libs/phrases';
import { Outbox } from '#libs/queue';
import { Store } from '#libs/store';
import { restartClock } from './group-clock.js';

/** A clock that ran ahead for a moment would put off a group's next planned cycle by as much. */
@Injectable()
export class ClockRepair {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditLog,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  /**
   * Restarts each group's clock that starts in the future. This host's clock may be the wrong one, so the database's
   * must agree, and a time from before the group was made is not believed.
   */
  async run(): Promise<void> {
    const now = this.clock.now();
    const ahead = await this.store.db.$queryRaw<{ id: number; startedAt: Date }[]>`
      SELECT id, clock_started_at AS "startedAt" FROM patch_group
      WHERE clock_started_at > ${later(now, MINUTE_MS)} AND created_at <= ${now}
        AND clock_started_at > clock_timestamp() + interval '1 minute'`;
    for (const { id, startedAt } of ahead) await this.restart(id, startedAt);
  }

  private restart(id: number, startedAt: Date): Promise<void> {
    return this.store.transaction(async (tx) => {
      const group = await lockGroupById(tx, id);
      if (group?.clockStartedAt.getTime() !== startedAt.getTime()) return;
      const now = this.clock.now();
      const planned = await restartClock(tx, group, now, now);
      await wakeGroup(tx, this.outbox, id, now);
      await this.audit.append(tx, {
        actor: SYSTEM.controller,
        kind: 'group.replanned',
        group: group.name,
        message: `The clock of ${group.name} started at ${instant(startedAt)}, which is still to come, so it was restarted.`,
        data: { before: group.plannedAt, after: planned.plannedAt, course: planned.course, startedAt },
      });
    });
  }
}
