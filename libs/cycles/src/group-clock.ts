import { type Group, planAhead, plannedColumns } from '#libs/groups';
import { type Database, Prisma } from '#libs/store';

type Planned = Awaited<ReturnType<typeof planAhead>>;

/** Starts the group's clock at that time, and announces the date that follows. The caller holds its lock. */
export async function restartClock(
  tx: Database,
  group: Group,
  clockStartedAt: Date,
  now: Date,
  also: Prisma.GroupUpdateInput = {},
): Promise<Planned> {
  const planned = await planAhead(tx, { ...group, clockStartedAt }, now);
  const data = { clockStartedAt, ...plannedColumns(planned), ...also };
  await tx.group.update({ where: { id: group.id }, data, select: { id: true } });
  return planned;
}

/** With nothing left to patch, earlier failures no longer count. */
export const CLEAN_SLATE = { hold: Prisma.DbNull, unsuccessfulRuns: 0 };
