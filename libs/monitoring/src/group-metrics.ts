import { DAY_MS } from '#libs/clock';
import { cyclesFreeToGoOn } from '#libs/cycles';
import { type Group, isInForce, type LastLook } from '#libs/groups';
import type { Database } from '#libs/store';
import { type Scrape, secondsBetween } from './scrape.js';

type Row = Pick<
  Group,
  'id' | 'name' | 'clockStartedAt' | 'wakeAt' | 'pause' | 'hold' | 'unsuccessfulRuns'
> & {
  lastLook: LastLook | null;
};

/** Two queries for all groups. S_k and the thresholds are the controller's, so a scrape assesses nothing. */
export async function addGroupMetrics(scrape: Scrape, db: Database, now: Date): Promise<void> {
  const groups = await db.$queryRaw<Row[]>`
    SELECT id, name, clock_started_at AS "clockStartedAt", wake_at AS "wakeAt", pause, hold,
      unsuccessful_runs AS "unsuccessfulRuns", last_look AS "lastLook"
    FROM patch_group`;
  const awaitingWorker = new Set((await cyclesFreeToGoOn(db, now)).map(({ groupId }) => groupId));
  const add = (
    name: string,
    help: string,
    valueOf: (group: Row) => number | boolean | null | undefined,
  ): void => {
    scrape.gauge(
      `patchtide_group_${name}`,
      help,
      groups.map((group) => [{ group: group.name }, valueOf(group)]),
    );
  };

  add(
    'cumulative_severity',
    'S_k: the summed severity of what is pending.',
    ({ lastLook }) => lastLook?.cumulativeSeverity,
  );
  add('pending_advisories', 'How many advisories are pending.', ({ lastLook }) => lastLook?.pendingCount);
  add(
    'threshold_severity',
    'Y: the S_k above which a cycle starts.',
    ({ lastLook }) => lastLook?.thresholds.severity,
  );
  add(
    'threshold_single_severity',
    'Z: the severity above which one advisory starts a cycle.',
    ({ lastLook }) => lastLook?.thresholds.single,
  );
  add(
    'threshold_advisories',
    'm: how many pending advisories start a cycle.',
    ({ lastLook }) => lastLook?.thresholds.count,
  );
  add('threshold_seconds', 'X: the time between planned cycles.', ({ lastLook }) => {
    const days = lastLook?.thresholds.days;
    return days && (days * DAY_MS) / 1000;
  });
  add('elapsed_seconds', "The time on the group's clock.", ({ clockStartedAt }) =>
    Math.max(0, secondsBetween(clockStartedAt, now) ?? 0),
  );
  add(
    'next_cycle_seconds',
    'The time until a cycle is due if nothing new arrives; 0 once it is.',
    ({ lastLook }) => {
      const seconds = secondsBetween(now, lastLook?.nextCycleAt);
      return seconds && Math.max(0, seconds);
    },
  );
  add(
    'next_deadline_seconds',
    'The time until the earliest deadline; negative once it is missed.',
    ({ lastLook }) => secondsBetween(now, lastLook?.deadlineAt),
  );
  add(
    'deadline_at_risk',
    'Whether no cycle will meet that deadline as things stand.',
    ({ lastLook }) => lastLook?.isDeadlineAtRisk,
  );
  add('paused', 'Whether the group is paused.', ({ pause }) => pause !== null && isInForce(pause, now));
  add(
    'needs_operator',
    'Whether nothing runs until a person settles a cycle.',
    ({ hold }) => hold?.until === null,
  );
  add('awaits_worker', 'Whether its cycle may go on, and no worker has taken it.', ({ id }) =>
    awaitingWorker.has(id),
  );
  add(
    'unsuccessful_runs',
    'Failed or interrupted cycles since the last success.',
    (group) => group.unsuccessfulRuns,
  );

  scrape.gauge(
    'patchtide_decision_delay_seconds',
    'How long the group that has waited longest has waited for a controller.',
    groups.reduce((longest, { wakeAt }) => Math.max(longest, secondsBetween(wakeAt, now) ?? 0), 0),
  );
}
