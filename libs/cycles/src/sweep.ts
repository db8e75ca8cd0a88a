import { Injectable } from '@nestjs/common';
import { Clock } from '#libs/clock';
import { Log } from '#libs/log';
import { Courier } from '#libs/notifications';
import { Outbox, Queues } from '#libs/queue';
import { Store } from '#libs/store';
import { AbandonedCycles } from './abandoned-cycles.js';
import { ClockRepair } from './clock-repair.js';
import { ControlPass } from './control-pass.js';
import { cycleJob } from './cycle-rows.js';
import { cyclesFreeToGoOn } from './queued-cycles.js';

/** Rebuilds from the database whatever the queue or a dead process lost. */
@Injectable()
export class Sweep {
  constructor(
    private readonly store: Store,
    private readonly queues: Queues,
    private readonly outbox: Outbox,
    private readonly pass: ControlPass,
    private readonly abandoned: AbandonedCycles,
    private readonly repair: ClockRepair,
    private readonly courier: Courier,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async run(): Promise<void> {
    await this.abandoned.interruptAll();
    await this.repair.run();
    for (const { id } of await this.groupsDueALook()) {
      // One group's fault must not keep the others waiting.
      await this.pass.run(id).catch((error: unknown) => {
        this.log.error('control pass failed', error, { groupId: id });
      });
    }
    await this.outbox.flush();
    for (const cycle of await cyclesFreeToGoOn(this.store.db, this.clock.now()))
      await this.queues.addAgain(cycleJob(cycle), this.clock.now());
    await this.courier.queueDue();
  }

  /** A wake-up that was set in the future came from a fast clock, and may be far too late. */
  private groupsDueALook(): Promise<{ id: number }[]> {
    const now = this.clock.now();
    return this.store.db.$queryRaw`
      SELECT id FROM patch_group WHERE wake_at <= ${now} OR wake_set_at > ${now}
        OR seen_facts_revision <> (SELECT facts_revision FROM installation)
      UNION
      SELECT group_id FROM group_feed JOIN feed ON feed.id = feed_id WHERE feed.revision > seen_revision`;
  }
}
