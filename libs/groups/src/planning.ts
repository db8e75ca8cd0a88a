import { gateAt } from '#libs/calendar';
import { dateOrNull, DAY_MS, HOUR_MS, later } from '#libs/clock';
import type { Thresholds } from '#libs/policy';
import { asJson, type Database, type Prisma } from '#libs/store';
import {
  HABIT_KINDS,
  HISTORY_DAYS,
  isPaperKind,
  modelOf,
  paperPlan,
  planCourse,
  thresholdsAt,
} from '#libs/strategy';
import { sampleArrivals } from './arrivals.js';
import { estimate } from './estimates.js';
import type { Group } from './group.js';
import { findObservedFrom, findPastPatches } from './history.js';
import type { Estimates } from './report-schemas.js';

type Planned = Pick<Group, 'plannedAt' | 'course'>;

/** The thresholds in force, and what the paper's model expects of them if it has a formula for the policy. */
export interface Outlook {
  thresholds: Thresholds;
  costPerDay: number | null;
  unplannedShare: number | null;
}

/** The thresholds of the paper's policies are live. The others follow the course that was announced. */
export function outlookFor({ name, settings, course }: Group, estimates: Estimates, now: Date): Outlook {
  const { costs, policy } = settings;
  if (isPaperKind(policy.kind))
    return paperPlan(policy.kind, modelOf({ costs, estimates }), policy.thresholds);
  if (course?.kind !== policy.kind) throw new Error(`group ${name} has no course for its policy`);
  return { thresholds: thresholdsAt(course, now.getTime()), costPerDay: null, unplannedShare: null };
}

/**
 * The course to announce. It is asked for only when the clock restarts or a
 * person changes the plan, which is why drift in the estimates never moves its date.
 */
export async function planAhead(db: Database, group: Group, now: Date): Promise<Planned> {
  const { settings } = group;
  const { kind, thresholds: pins } = settings.policy;
  const estimates = estimate(await sampleArrivals(db, group, now), settings);
  const start = HABIT_KINDS.some((habit) => habit === kind)
    ? await lastDateKept(db, group)
    : group.clockStartedAt;
  const span = { after: later(start, -HISTORY_DAYS * DAY_MS), upTo: start };
  const observedFrom = await findObservedFrom(db, group);
  const planned = planCourse({
    kind,
    costs: settings.costs,
    estimates,
    pins,
    history: kind === 'adaptive' ? await findPastPatches(db, group, span, now) : [],
    observedFrom: observedFrom !== null && observedFrom <= now.getTime() ? observedFrom : null,
    clockStartedAt: start.getTime(),
    now: now.getTime(),
    anchor: group.createdAt.getTime(),
    calendar: settings,
    outsideWindow: settings.outsideWindow,
  });
  return { plannedAt: dateOrNull(planned.plannedAt), course: { ...planned, estimates } };
}

/** The date and its course are always stored together. */
export function plannedColumns({ plannedAt, course }: Planned): Prisma.GroupUpdateInput {
  return { plannedAt, course: course ? asJson(course) : undefined };
}

/**
 * A cycle that needs approval has its list fixed, and so starts the clock, ahead of its date. Counting from
 * then, a fixed calendar would plan that same date a second time.
 */
async function lastDateKept(
  db: Database,
  { id, clockStartedAt, settings: { approval } }: Group,
): Promise<Date> {
  if (approval.mode !== 'always') return clockStartedAt;
  const cycle = await db.cycle.findFirst({
    where: { groupId: id, createdAt: clockStartedAt, trigger: 'time', state: 'succeeded', dryRun: false },
    select: { notBefore: true },
  });
  // The waits between batches push `notBefore` on, past the date itself.
  const aheadMs = (cycle?.notBefore ?? clockStartedAt).getTime() - clockStartedAt.getTime();
  return later(clockStartedAt, Math.min(Math.max(0, aheadMs), approval.leadHours * HOUR_MS));
}

/** The announced date, or the next opening once that has been missed. */
export function nextPlannedAt({ plannedAt, settings }: Group, now: Date): Date | null {
  if (!plannedAt || plannedAt > now) return plannedAt;
  const gate = gateAt(settings, 'windows', now.getTime());
  return gate.isOpen ? plannedAt : dateOrNull(gate.opensAt);
}
