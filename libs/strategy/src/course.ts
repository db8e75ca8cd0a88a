import type { Calendar } from '#libs/calendar';
import type { Situation, Thresholds } from '#libs/policy';
import type { Arrival } from './arrivals.js';
import type { StrategyKind } from './kinds.js';

/** How far back `history` must reach. Only `adaptive` reads it. */
export const HISTORY_DAYS = 730;

export interface CourseRequest {
  kind: StrategyKind;
  costs: { setup: number; disruption: number };
  estimates: { arrivalsPerDay: number; meanSeverity: number };
  /** Thresholds set by hand. Only the paper's policies take them. */
  pins?: Thresholds;
  /** Sorted. Anything after `clockStartedAt`, or more than `HISTORY_DAYS` before it, is ignored. */
  history: Arrival[];
  /** When the feeds' records begin; null if they have none. */
  observedFrom: number | null;
  clockStartedAt: number;
  now: number;
  /** `weekly` and `fortnightly` count from it. */
  anchor: number;
  calendar: Calendar;
  outsideWindow: 'wait' | 'run';
}

/** The plan for one cycle, as plain JSON. It is fixed when the clock starts. */
export interface Course {
  kind: StrategyKind;
  plannedAt: number | null;
  explanation: string;
  /** Those in force when the clock starts. */
  thresholds: Thresholds;
  /** The severity threshold from each instant on, in order. Null never fires. */
  rises: { at: number; severity: number | null }[];
}

export function thresholdsAt(
  { thresholds, rises }: Pick<Course, 'thresholds' | 'rises'>,
  now: number,
): Thresholds {
  const rise = rises.findLast(({ at }) => at <= now);
  return rise ? { ...thresholds, severity: rise.severity } : thresholds;
}

/** What is pending, summed up. */
export interface Backlog {
  count: number;
  severity: number;
  highestSeverity: number;
  hasCritical: boolean;
}

const NOTHING: Backlog = { count: 0, severity: 0, highestSeverity: 0, hasCritical: false };

export function backlogOf(pending: Omit<Arrival, 'at'>[], onTopOf = NOTHING): Backlog {
  const backlog = { ...onTopOf };
  for (const { severity, isCritical } of pending) {
    backlog.count++;
    backlog.severity += severity;
    backlog.highestSeverity = Math.max(backlog.highestSeverity, severity);
    backlog.hasCritical ||= isCritical;
  }
  return backlog;
}

/** What `rule` is to be asked. */
export function situationOf(course: Course, backlog: Backlog, now: number): Situation {
  return {
    now,
    plannedAt: course.plannedAt,
    thresholds: thresholdsAt(course, now),
    pendingCount: backlog.count,
    cumulativeSeverity: backlog.severity,
    // `monthly-critical` goes by band whatever the weights: a critical counts 1 against a threshold of 0.
    highestSeverity:
      course.kind === 'monthly-critical' ? Number(backlog.hasCritical) : backlog.highestSeverity,
  };
}
