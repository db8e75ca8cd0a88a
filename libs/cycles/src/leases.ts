import { Injectable } from '@nestjs/common';
import type { Completion } from '#libs/executors';
import { Prisma, Store } from '#libs/store';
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
  constructor(private readonly store: Store) {}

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
}
