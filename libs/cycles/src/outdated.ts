import {
  type Assessment,
  findWithdrawn,
  type Group,
  mustStartAt,
  needsApproval,
  type PatchView,
} from '#libs/groups';
import type { CycleRow, Database } from '#libs/store';

/** Why a cycle that is not running should give way to a fresh decision, if it should. */
export async function whyOutdated(
  tx: Database,
  { group, pending, excluded, now }: Pick<Assessment, 'group' | 'pending' | 'excluded' | 'now'>,
  cycle: CycleRow,
  list: PatchView[],
): Promise<string | null> {
  const ids = list.map(({ id }) => id);
  if (cycle.executor !== group.settings.executor) return 'the group changed its executor';

  const pendingNames = new Set(pending.flatMap(({ names }) => names));
  const gone = ids.filter((id) => !pendingNames.has(id));
  const excludedNames = new Set(excluded.flatMap(({ names }) => names));
  const unwanted = gone.find((id) => excludedNames.has(id)) ?? (await findWithdrawn(tx, group, gone, now));
  if (unwanted) return `${unwanted} was excluded or withdrawn`;
  if (cycle.startedAt) return hostGone(tx, group, cycle);

  const isUnapproved = cycle.state === 'queued' && !cycle.approvedBy;
  if (isUnapproved && !cycle.dryRun && needsApproval(group.settings, cycle.trigger))
    return 'the group came to need approval';
  // What is merely fixed already does no harm on a list, and is not worth a second approval.
  if (gone.length === ids.length || (isUnapproved && gone.length > 0))
    return `${String(gone[0])} stopped being pending`;
  return null;
}

/** Why a cycle that waits for its time would leave a deadline unmet, if it would. */
export function whyTooLate(assessment: Assessment, cycle: CycleRow, list: PatchView[]): string | null {
  const { group, pending, deadline, now } = assessment;
  if (!deadline || !cycle.notBefore || cycle.notBefore <= now) return null;
  const latest = mustStartAt(group, deadline.dueAt);
  const isEarlier = latest < cycle.notBefore && nextOpening(assessment) < cycle.notBefore;
  const isLeftOut =
    latest <= cycle.notBefore &&
    pending.some(({ names }) => names.includes(deadline.advisory)) &&
    !list.some(({ id }) => id === deadline.advisory);
  return isEarlier || isLeftOut ? `the deadline of ${deadline.advisory} needs another cycle` : null;
}

function nextOpening({ decision, now }: Assessment): Date {
  return decision.action === 'wait' ? new Date(decision.until ?? Infinity) : now;
}

async function hostGone(tx: Database, group: Group, cycle: CycleRow): Promise<string | null> {
  const known = new Set([...group.hosts.map(({ name }) => name), ...group.settings.rollout.hosts]);
  const waiting = await tx.cycleHost.findMany({
    where: { cycleId: cycle.id, state: 'pending' },
    select: { name: true },
  });
  const gone = waiting.find(({ name }) => !known.has(name));
  return gone ? `host ${gone.name} left the group` : null;
}
