import { deadlineRisk } from '#libs/calendar';
import { instant } from '#libs/phrases';
import type { Standing } from './assessment.js';
import { heldUntil } from './blockers.js';
import { leadMs, mustStartAt } from './deadline-lead.js';

const CAUSES = { freeze: 'because of a freeze', windows: 'because no window opens in time' };

/** Says, as early as it can be known, that the earliest deadline will not be met without a person's help. */
export function explainRisk(standing: Standing): string | null {
  const { deadline, group, now } = standing;
  if (!deadline) return null;
  const { settings } = group;
  const dueAt = deadline.dueAt.getTime();
  const subject = `The deadline of ${deadline.advisory}, ${instant(deadline.dueAt)} (${deadline.basis}),`;

  const risk = deadlineRisk(settings, dueAt, now.getTime(), leadMs(group, deadline.dueAt));
  if (risk?.cause === 'overdue') return `${subject} has passed.`;
  if (risk && !isUnderWay(standing)) {
    const soonest =
      risk.earliestStart === null
        ? ''
        : ` No cycle starts by itself before ${instant(new Date(risk.earliestStart))}.`;
    return `${subject} cannot be met ${CAUSES[risk.cause]}.${soonest}`;
  }
  const obstacle = obstacleAt(standing, mustStartAt(group, deadline.dueAt).getTime());
  return obstacle && `${subject} is at risk: ${obstacle}.`;
}

function isUnderWay({ blocker }: Standing): boolean {
  return blocker?.kind === 'open-cycle' && blocker.cycle.state === 'running';
}

function obstacleAt(standing: Standing, latestStart: number): string | null {
  const { blocker, now } = standing;
  if (!blocker || isUnderWay(standing)) return null;
  const freeAt = heldUntil(standing);
  if (blocker.kind !== 'open-cycle') {
    const isInTime = freeAt !== null && freeAt.getTime() <= latestStart;
    return isInTime ? null : `the group is ${blocker.kind === 'pause' ? 'paused' : 'held'}`;
  }
  const { id, state } = blocker.cycle;
  if (state === 'queued')
    return freeAt && standing.deadline && freeAt > standing.deadline.dueAt
      ? `cycle ${id} cannot go on before ${instant(freeAt)}`
      : null;
  return now.getTime() > latestStart
    ? `cycle ${id} still waits for ${state === 'proposed' ? 'approval' : 'a person'}`
    : null;
}
