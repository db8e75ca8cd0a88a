import { DAY_MS, isoOrNull } from '#libs/clock';
import { advisories, amount, duration } from '#libs/phrases';
import { isPaperKind, MIN_SAMPLE_DAYS, MIN_SAMPLE_SIZE } from '#libs/strategy';
import type { Standing } from './assessment.js';
import { ENDINGS, heldUntil, isFailure } from './blockers.js';
import { staleCourse } from './course-drift.js';
import { explainRisk } from './deadline-risk.js';
import { explain } from './explanation.js';
import { nextPlannedAt } from './planning.js';
import type { GroupStatus } from './report-schemas.js';

const BLOCKED_STATES = { 'open-cycle': 'in-cycle', pause: 'paused', hold: 'held' } as const;
const OVERDUE_MS = 60_000;
const NOTABLE_DRIFT = 0.25;

export function toStatus(standing: Standing): GroupStatus {
  const { group, situation, plan, blocker, decision } = standing;
  const { deadline, tally } = standing;
  const risk = explainRisk(standing);
  const waitingState = decision.action === 'wait' && decision.heldBy ? 'held' : 'watching';
  const unblockedState = decision.action === 'fire' ? 'due' : waitingState;
  return {
    group: group.name,
    settingsVersion: group.version,
    policy: group.settings.policy.kind,
    state: blocker ? BLOCKED_STATES[blocker.kind] : unblockedState,
    cumulativeSeverity: situation.cumulativeSeverity,
    pendingCount: situation.pendingCount,
    pendingByBand: tally.byBand,
    soakingCount: tally.soakingCount,
    hostCount: group.hosts.length,
    excludedCount: tally.excludedCount,
    clockStartedAt: group.clockStartedAt.toISOString(),
    elapsedDays: standing.elapsedDays,
    thresholds: shownThresholds(standing),
    nextPlannedAt: isoOrNull(nextPlannedAt(group, standing.now)),
    nextAction: nextAction(standing),
    nextDeadline: deadline && { ...deadline, dueAt: deadline.dueAt.toISOString(), atRisk: risk !== null },
    estimates: standing.estimates,
    costPerDay: Number.isFinite(plan.costPerDay) ? plan.costPerDay : null,
    unplannedShare: plan.unplannedShare,
    openCycleId: blocker?.kind === 'open-cycle' ? blocker.cycle.id : null,
    heldUntil: isoOrNull(heldUntil(standing)),
    explanation: explain(standing),
    alerts: [...alerts(standing), ...(risk ? [risk] : [])],
    warnings: [...standing.warnings, ...caveats(standing), ...staleCourse(standing)],
  };
}

export function shownThresholds({ group, plan }: Standing): GroupStatus['thresholds'] {
  // Its rule goes by band, so no figure in money stands for it.
  return group.settings.policy.kind === 'monthly-critical' ? {} : plan.thresholds;
}

function nextAction({ decision, blocker }: Standing): GroupStatus['nextAction'] {
  if (blocker || decision.action !== 'wait' || decision.until === null || !decision.next) return null;
  return { at: new Date(decision.until).toISOString(), trigger: decision.next };
}

function alerts({ group, now, blocker }: Standing): string[] {
  const { hold, unsuccessfulRuns, wakeAt } = group;
  const found: string[] = [];
  if (hold && isFailure(hold.kind)) {
    const streak = unsuccessfulRuns > 1 ? ` That is ${unsuccessfulRuns} unsuccessful runs in a row.` : '';
    found.push(
      `Cycle ${hold.cycleId} ${ENDINGS[hold.kind]}: see \`patchtide cycle show ${hold.cycleId}\`.${streak}`,
    );
  }
  if (blocker?.kind === 'open-cycle' && blocker.cycle.state === 'proposed') {
    found.push(`Cycle ${blocker.cycle.id} needs approval.`);
  }
  if (wakeAt && now.getTime() - wakeAt.getTime() > OVERDUE_MS) {
    found.push('A decision is overdue. Check that a process with the controller role is running.');
  }
  return found;
}

function caveats({ estimates, tally, group, plan }: Standing): string[] {
  const found: string[] = [];
  const defaults = [
    estimates.arrivalsSource === 'default' ? `${amount(estimates.arrivalsPerDay)} arrivals a day` : '',
    estimates.severitySource === 'default' ? `a mean severity of ${amount(estimates.meanSeverity)}` : '',
  ].filter(Boolean);
  const { kind } = group.settings.policy;
  if (defaults.length > 0 && (isPaperKind(kind) || kind === 'adaptive')) {
    found.push(
      `Using defaults (${defaults.join(' and ')}): an estimate needs ${MIN_SAMPLE_SIZE} advisories ` +
        `with a weight over at least ${MIN_SAMPLE_DAYS} days.`,
    );
  }
  if (tally.byBand.unrated > 0) {
    const weight = amount(group.settings.weights.unrated);
    found.push(
      `Pending without a rating, and given the weight ${weight}: ${advisories(tally.byBand.unrated)}.`,
    );
  }

  const { days } = plan.thresholds;
  const announcedDays =
    group.plannedAt && (group.plannedAt.getTime() - group.clockStartedAt.getTime()) / DAY_MS;
  const { policy, windows, freezes, rollout } = group.settings;
  // A calendar also moves the date away from the optimum.
  const isEstimated = policy.thresholds?.days === undefined && windows.length + freezes.length === 0;
  if ((rollout.canary ?? rollout.batch) && group.hosts.length + rollout.hosts.length === 0) {
    found.push('The rollout needs hosts, so no cycle can run: push inventories or set rollout.hosts.');
  }
  if (
    isEstimated &&
    isPaperKind(policy.kind) &&
    days &&
    announcedDays &&
    Math.abs(announcedDays / days - 1) > NOTABLE_DRIFT
  ) {
    found.push(
      `The announced date stands, but today's estimates would plan a cycle of ${duration(days)}, not ` +
        `${duration(announcedDays)}. \`patchtide group replan ${group.name}\` takes them up.`,
    );
  }
  return found;
}
