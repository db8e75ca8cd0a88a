import { DAY_MS } from '#libs/clock';
import type { GroupStatus } from '#libs/groups';
import { amount, duration } from '#libs/phrases';
import { fields, table, when } from '../terminal/table.js';
import { bar, describeTriggers } from './thresholds.js';

export function describeStatus(status: GroupStatus): string[] {
  const { estimates, pendingByBand, pendingCount, excludedCount, nextDeadline } = status;
  const bands = Object.entries(pendingByBand)
    .filter(([, count]) => count > 0)
    .map(([band, count]) => `${amount(count)} ${band}`);
  const facts = fields({
    Group: `${status.group} (${status.state})`,
    Policy: `${status.policy}: ${describeTriggers(status)}`,
    Severity: severityProgress(status),
    Time: timeProgress(status),
    Pending: pendingCount > 0 ? `${amount(pendingCount)} (${bands.join(', ')})` : 0,
    Excluded: excludedCount || null,
    Soaking: status.soakingCount || null,
    Deadline:
      nextDeadline &&
      `${String(when(nextDeadline.dueAt))} for ${nextDeadline.advisory} (${nextDeadline.basis})`,
    Hosts: status.hostCount || null,
    Arrivals: `${amount(estimates.arrivalsPerDay)} a day (${estimates.arrivalsSource})`,
    'Mean severity': `${amount(estimates.meanSeverity)} (${estimates.severitySource})`,
    'Expected cost': status.costPerDay === null ? null : `${amount(status.costPerDay)} a day`,
  });
  return [facts, '', status.explanation, ...notices(status, '')];
}

export function describeAll(statuses: GroupStatus[]): string[] {
  const overview = table(
    statuses,
    {
      GROUP: ({ group }) => group,
      STATE: ({ state }) => state,
      POLICY: ({ policy }) => policy,
      PENDING: ({ pendingCount }) => pendingCount,
      SEVERITY: ({ cumulativeSeverity }) => cumulativeSeverity,
      THRESHOLD: ({ thresholds }) => thresholds.severity,
      ELAPSED: ({ elapsedDays }) => duration(elapsedDays),
      'NEXT CYCLE': ({ nextAction, nextPlannedAt }) => when(nextAction?.at ?? nextPlannedAt),
    },
    'There are no groups yet. Make one with `patchtide group add`.',
  );
  const notes = statuses.flatMap((status) => [
    ...(status.state === 'watching' ? [] : [`${status.group}: ${status.explanation}`]),
    ...notices(status, `${status.group}: `),
  ]);
  return notes.length > 0 ? [overview, '', ...notes] : [overview];
}

export function severityProgress({ cumulativeSeverity, thresholds: { severity } }: GroupStatus): string {
  if (typeof severity !== 'number') return amount(cumulativeSeverity);
  return `${bar(cumulativeSeverity, severity)} ${amount(cumulativeSeverity)} of ${amount(severity)}`;
}

function timeProgress({ elapsedDays, clockStartedAt, nextPlannedAt }: GroupStatus): string {
  if (!nextPlannedAt) return duration(elapsedDays);
  const plannedDays = (Date.parse(nextPlannedAt) - Date.parse(clockStartedAt)) / DAY_MS;
  return `${bar(elapsedDays, plannedDays)} ${duration(elapsedDays)} of ${duration(plannedDays)}`;
}

function notices({ alerts, warnings }: GroupStatus, prefix: string): string[] {
  return [
    ...alerts.map((alert) => `${prefix}ALERT: ${alert}`),
    ...warnings.map((warning) => `${prefix}Note: ${warning}`),
  ];
}
