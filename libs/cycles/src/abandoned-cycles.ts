import { Injectable } from '@nestjs/common';
import { SYSTEM } from '#libs/audit';
import { Clock, Standstill } from '#libs/clock';
import { Store } from '#libs/store';
import { CycleCloser } from './cycle-closer.js';
import { lockCycle } from './cycle-rows.js';
import { LEASE_SECONDS } from './leases.js';

/** The controller's side of the leases. */
@Injectable()
export class AbandonedCycles {
  private readonly renewals: Standstill<number>;

  constructor(
    private readonly store: Store,
    private readonly closer: CycleCloser,
    clock: Clock,
  ) {
    this.renewals = new Standstill(() => clock.stopwatchMs());
  }

  /**
   * A lease lapses once this process has watched it go unrenewed for its whole length. Its stored time is not
   * compared with any clock: one that jumps would end a living run, or keep a dead one open. A restore voids it.
   */
  async interruptAll(): Promise<void> {
    const leases = await this.renewals.observe(async () => {
      const select = { id: true, leaseUntil: true };
      const running = await this.store.db.cycle.findMany({ where: { state: 'running' }, select });
      return new Map(running.map(({ id, leaseUntil }) => [id, Number(leaseUntil)]));
    });
    for (const [id, { value, stillMs }] of leases) {
      const isVoid = value === 0;
      if (isVoid || stillMs >= LEASE_SECONDS * 1000) await this.interrupt(id, new Date(value));
    }
  }

  private interrupt(id: number, leaseUntil: Date): Promise<void> {
    return this.store.transaction(async (tx) => {
      const locked = await lockCycle(tx, id);
      // A renewal takes only the cycle's own row.
      const unchanged = await tx.$executeRaw`
        SELECT FROM cycle WHERE id = ${id} AND state = 'running' AND lease_until = ${leaseUntil} FOR UPDATE`;
      if (!locked || unchanged === 0) return;
      const outcome = 'Its worker stopped answering, so how far it got is unknown.';
      await this.closer.close(tx, locked, { state: 'interrupted', actor: SYSTEM.controller, outcome });
    });
  }
}
