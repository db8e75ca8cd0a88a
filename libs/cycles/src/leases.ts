import { Injectable } from '@nestjs/common';
import { SYSTEM } from '#libs/audit';
import { Clock, Standstill } from '#libs/clock';
import type { Completion } from '#libs/executors';
import { Prisma, Store } from '#libs/store';
import { CycleCloser } from './cycle-closer.js';
import { isUnresolved, lockCycle } from './cycle-rows.js';

export const LEASE_SECONDS = 20;
export const NEW_LEASE = Prisma.raw(`clock_timestamp() + interval '${LEASE_SECONDS} seconds'`);

export interface Cancellation {
  actor: string;
  outcome: string;
  holdMinutes: number;
}

export interface Renewal {
  /** `overdue`: given up for dead, and nothing else can start yet. `lost`: the group has moved on. */
  standing: 'held' | 'overdue' | 'lost';
  cancellation: Cancellation | null;
  /** What a webhook's receiver has reported. */
  completion: Completion | null;
}

/** A running step's proof of life. */
@Injectable()
export class Leases {
  private readonly renewals: Standstill<number>;

  constructor(
    private readonly store: Store,
    private readonly closer: CycleCloser,
    clock: Clock,
  ) {
    this.renewals = new Standstill(() => clock.stopwatchMs());
  }

  /** Extends the lease, and stores the output so far if it has grown. */
  async renew(cycleId: number, number: number, output: string | null): Promise<Renewal> {
    const { db } = this.store;
    const where = { cycleId_number: { cycleId, number } };
    if (output !== null) await db.cycleStep.updateMany({ where: { cycleId, number }, data: { output } });
    const completion = ((await db.cycleStep.findUnique({ where, select: { completion: true } }))
      ?.completion ?? null) as Completion | null;
    const [running] = await db.$queryRaw<{ cancellation: Cancellation | null }[]>`
      UPDATE cycle SET lease_until = ${NEW_LEASE} WHERE id = ${cycleId} AND step = ${number} AND state = 'running'
      RETURNING cancel_request AS cancellation`;
    if (running) return { standing: 'held', completion, ...running };

    // Given up for dead while it was only out of reach. While nothing else can start, it is safer to finish.
    const locked = await this.store.transaction((tx) => lockCycle(tx, cycleId));
    return {
      standing: locked && isUnresolved(locked) ? 'overdue' : 'lost',
      completion,
      cancellation: (locked?.cycle.cancelRequest ?? null) as Cancellation | null,
    };
  }

  /**
   * A lease lapses once this process has watched it go unrenewed for its whole length. Its stored time is not
   * compared with any clock: one that jumps would end a living run, or keep a dead one open. A restore voids it.
   */
  async interruptAbandoned(): Promise<void> {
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
