import { type Group, whyQueued } from '#libs/groups';
import type { CycleRow, Database } from '#libs/store';
import { isDroppedWhenClosed } from './cycle-rows.js';

/** The queued cycles that a claim would start, or drop. */
export async function cyclesFreeToGoOn(db: Database, now: Date): Promise<CycleRow[]> {
  const include = { group: { select: { pause: true, settings: true } } };
  const queued = await db.cycle.findMany({ where: { state: 'queued' }, include });
  return queued.filter((cycle) => {
    const wait = whyQueued(cycle, cycle.group as Pick<Group, 'pause' | 'settings'>, now);
    return !wait || (wait.cause === 'calendar' && isDroppedWhenClosed(cycle));
  });
}
