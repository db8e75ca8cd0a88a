import { isoOrNull } from '#libs/clock';
import type { Assessment } from './assessment.js';
import { leadMs } from './deadline-lead.js';

/** Everything that went into a decision: enough to solve the thresholds and decide again. */
export function decisionRecord(assessment: Assessment): Record<string, unknown> {
  const { group, now, situation, plan, blocker, decision } = assessment;
  const { costs, policy, weights, severity, windows, freezes, outsideWindow, deadlines } = group.settings;
  return {
    decidedAt: now.toISOString(),
    clockStartedAt: group.clockStartedAt.toISOString(),
    elapsedDays: assessment.elapsedDays,
    plannedAt: isoOrNull(group.plannedAt),
    pendingCount: situation.pendingCount,
    pendingByBand: assessment.tally.byBand,
    excludedCount: assessment.excluded.length,
    cumulativeSeverity: situation.cumulativeSeverity,
    highestSeverity: situation.highestSeverity,
    thresholds: plan.thresholds,
    course: group.course,
    estimates: assessment.estimates,
    settingsVersion: group.version,
    costs,
    policy,
    weights,
    severity,
    windows,
    freezes,
    outsideWindow,
    deadline: isoOrNull(assessment.deadline?.dueAt ?? null),
    leadHours: deadlines.leadHours,
    deadlineLeadMs: assessment.deadline ? leadMs(group, assessment.deadline.dueAt) : 0,
    soakHours: group.settings.soakHours,
    rerunDue: Boolean(group.hold?.rerun),
    soakingCount: assessment.soaking.length,
    heldBy: blocker?.kind ?? (decision.action === 'wait' ? (decision.heldBy?.reason ?? null) : null),
    warnings: assessment.warnings,
  };
}
