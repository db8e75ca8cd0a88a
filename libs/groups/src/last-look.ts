import { dateOrNull, isoOrNull } from '#libs/clock';
import type { Thresholds } from '#libs/policy';
import type { Standing } from './assessment.js';
import { explainRisk } from './deadline-risk.js';
import { nextPlannedAt } from './planning.js';
import { shownThresholds } from './status.js';

/** The figures of the controller's last look at a group, for readers who need those of every group at once. */
export interface LastLook {
  cumulativeSeverity: number;
  pendingCount: number;
  thresholds: Thresholds;
  /** When the next cycle starts if nothing new arrives. */
  nextCycleAt: string | null;
  deadlineAt: string | null;
  isDeadlineAtRisk: boolean;
}

export function lastLookOf(standing: Standing): LastLook {
  const { group, situation, decision, deadline, now } = standing;
  const foreseen = decision.action === 'wait' && decision.next ? dateOrNull(decision.until) : null;
  return {
    cumulativeSeverity: situation.cumulativeSeverity,
    pendingCount: situation.pendingCount,
    thresholds: shownThresholds(standing),
    nextCycleAt: isoOrNull(decision.action === 'fire' ? now : (foreseen ?? nextPlannedAt(group, now))),
    deadlineAt: isoOrNull(deadline?.dueAt ?? null),
    isDeadlineAtRisk: explainRisk(standing) !== null,
  };
}
