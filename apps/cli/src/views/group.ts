import type { GroupStatus, GroupView, WhatIf } from '#libs/groups';
import { amount, duration, percent } from '#libs/phrases';
import { fields, table, when } from '../terminal/table.js';
import { describeTriggers } from './thresholds.js';

function pairs(values: object): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} ${amount(value as number)}`)
    .join(', ');
}

function some(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(', ');
}

function hours(count: number): string {
  return duration(count / 24);
}

export function describeGroup({
  name,
  version,
  feeds,
  since,
  costs,
  policy,
  weights,
  severity,
  filters,
  executor,
  ...operating
}: GroupView): string {
  return fields({
    Group: `${name} (version ${version})`,
    Feeds: feeds.join(', '),
    Since: when(since),
    Costs: pairs(costs),
    Policy: policy.kind,
    'Fixed arrivals a day': policy.arrivalsPerDay,
    'Fixed mean severity': policy.meanSeverity,
    'Pinned thresholds': pairs(policy.thresholds ?? {}),
    Weights: pairs(weights),
    'Severity model':
      severity.model === 'exploit'
        ? `exploit (EPSS reference ${severity.epssReference}, KEV multiplier ${severity.kevMultiplier})`
        : severity.model,
    'Asset weight': severity.assetWeight,
    Ecosystems: filters.ecosystems.join(', '),
    Packages: filters.packages.join(', '),
    Products: filters.products.join(', '),
    'Minimum band': filters.minimumBand,
    Executor: executor,
    ...describeOperating(operating),
  });
}

type Operating = Pick<
  GroupView,
  | 'windows'
  | 'outsideWindow'
  | 'freezes'
  | 'deadlines'
  | 'approval'
  | 'soakHours'
  | 'rollout'
  | 'notifications'
>;

function describeOperating(settings: Operating): Record<string, string | null> {
  const { windows, outsideWindow, freezes, deadlines, approval, soakHours, rollout, notifications } =
    settings;
  return {
    Windows: windows.map(describeWindow).join('; '),
    'Outside a window': windows.length > 0 ? outsideWindow : null,
    Freezes: describeFreezes(freezes),
    Deadlines: describeDeadlines(deadlines),
    Approval: some(
      approval.mode,
      approval.byAnother && 'by another',
      approval.mode !== 'never' && `asked up to ${hours(approval.leadHours)} ahead`,
    ),
    Soak: soakHours > 0 ? hours(soakHours) : null,
    Hosts: rollout.hosts.join(', '),
    Rollout: some(
      rollout.canary !== undefined && `canary ${String(rollout.canary)}`,
      rollout.batch !== undefined && `batches of ${rollout.batch}`,
      rollout.waitMinutes > 0 && `waits of ${duration(rollout.waitMinutes / 1440)}`,
      rollout.healthCheck && `health check ${rollout.healthCheck}`,
      rollout.failureBudget !== 0 && `failure budget ${rollout.failureBudget}`,
    ),
    Notifies:
      notifications.channels.length > 0
        ? `${notifications.channels.join(', ')} (${hours(notifications.noticeHours)} ahead)`
        : null,
  };
}

function describeDeadlines(deadlines: Operating['deadlines']): string {
  const { preset, days = {}, clock, leadHours, publiclyExposed, unknownSsvc } = deadlines;
  const limits = some(preset, pairs(days));
  const isBod = preset === 'cisa-bod-26-04';
  return (
    limits &&
    some(
      limits,
      clock && `from ${clock}`,
      `started ${hours(leadHours)} ahead`,
      isBod && (publiclyExposed ? 'publicly exposed' : 'not publicly exposed'),
      isBod &&
        `unknown SSVC taken as ${unknownSsvc.automatable ? '' : 'not '}automatable with ${unknownSsvc.totalImpact ? 'total' : 'partial'} impact`,
    )
  );
}

function describeWindow({ days, start, durationMinutes, timeZone }: Operating['windows'][number]): string {
  const span = `${start} for ${duration(durationMinutes / 1440)} (${timeZone})`;
  if (Array.isArray(days)) return `${days.join(', ')} ${span}`;
  const ordinal = ['1st', '2nd', '3rd', '4th', '5th'][days.nth - 1] ?? 'last';
  const offset = days.offsetDays ? ` ${days.offsetDays > 0 ? '+' : ''}${days.offsetDays} days` : '';
  return `${ordinal} ${days.weekday}${offset} ${span}`;
}

export function describeWhatIf({ current, proposed, wouldFireNow, explanation }: WhatIf): string[] {
  const aspects: Record<string, (status: GroupStatus) => string | null> = {
    Policy: ({ policy }) => policy,
    'Runs a cycle': describeTriggers,
    'Next cycle': ({ nextAction, nextPlannedAt }) => when(nextAction?.at ?? nextPlannedAt),
    'Expected cost a day': ({ costPerDay }) => (costPerDay === null ? null : amount(costPerDay)),
    'Unplanned cycles': ({ unplannedShare }) => (unplannedShare === null ? null : percent(unplannedShare)),
    Pending: ({ pendingCount }) => amount(pendingCount),
    'Cumulative severity': ({ cumulativeSeverity }) => amount(cumulativeSeverity),
  };
  const sideBySide = table(Object.entries(aspects), {
    '': ([label]) => label,
    BEFORE: ([, valueIn]) => valueIn(current),
    AFTER: ([, valueIn]) => valueIn(proposed),
  });
  return [
    sideBySide,
    '',
    wouldFireNow ? `This change starts a cycle at once. ${explanation}` : explanation,
    ...proposed.alerts.map((alert) => `ALERT: ${alert}`),
  ];
}

export function describeFreezes(freezes: GroupView['freezes']): string {
  return freezes.map(({ from, until }) => `${String(when(from))} to ${String(when(until))}`).join('; ');
}
