import type { Band, PolicyKind, Thresholds } from '../api/types';
import { days, figure } from './format';

export const BANDS: Band[] = ['critical', 'high', 'medium', 'low', 'unrated'];

export const POLICIES: Record<PolicyKind, { title: string; runs: string }> = {
  hybrid: { title: 'Hybrid', runs: 'On a planned date, or sooner when the severity adds up.' },
  adaptive: { title: 'Adaptive', runs: "On a date planned against the vendor's rhythm, or sooner." },
  time: { title: 'Time', runs: 'On a planned date only.' },
  total: { title: 'Total severity', runs: 'Whenever the severity adds up to a threshold.' },
  patch: { title: 'Patch count', runs: 'Whenever enough patches are pending.' },
  emergency: { title: 'Emergency', runs: 'Whenever one patch is severe enough.' },
  weekly: { title: 'Weekly', runs: 'Every 7 days.' },
  fortnightly: { title: 'Fortnightly', runs: 'Every 14 days.' },
  monthly: { title: 'Monthly', runs: 'On the day after the second Tuesday.' },
  'monthly-critical': { title: 'Monthly + critical', runs: 'Monthly, and for any critical advisory.' },
};

export function policyTitle(kind: string): string {
  return kind in POLICIES ? POLICIES[kind as PolicyKind].title : kind;
}

const TRIGGERS: Partial<Record<string, string>> = {
  time: 'planned date',
  severity: 'severity threshold',
  count: 'patch count',
  emergency: 'emergency',
  deadline: 'deadline',
  manual: 'run by hand',
};

export function triggerName(trigger: string): string {
  return TRIGGERS[trigger] ?? trigger;
}

/** Completes "Patch ...". */
export function whenToPatch({ days: every, severity, count, single }: Thresholds, kind?: PolicyKind): string {
  const isByBand = kind === 'monthly-critical';
  const parts = [
    typeof every === 'number'
      ? `every ${days(every)}`
      : (isByBand || kind === 'adaptive') && 'on the planned date',
    typeof severity === 'number' && `when the cumulative severity passes ${figure(severity)}`,
    typeof count === 'number' && `when the pending count reaches ${figure(count)}`,
    isByBand
      ? 'for any critical advisory'
      : typeof single === 'number' && `when one advisory is above ${figure(single)}`,
  ];
  return parts.filter(Boolean).join(', or ') || 'on the planned date';
}
