import { withDeadline } from '#libs/clock';
import { ENDINGS, OPEN_STATES } from '#libs/groups';
import type { Queues } from '#libs/queue';
import type { Database } from '#libs/store';
import { ANSWER_WITHIN_MS } from './readiness.js';
import type { Scrape } from './scrape.js';

const KIND_OF_OUTCOME: [outcome: string, kind: string][] = [
  ...Object.keys(ENDINGS).map((outcome): [string, string] => [outcome, `cycle.${outcome}`]),
  ['skipped', 'decision.skip'],
];
const LOST_NOTIFICATION = 'notification.failed';

export async function addCycleMetrics(scrape: Scrape, db: Database): Promise<void> {
  const open = await db.cycle.groupBy({ by: ['state'], where: { state: { in: OPEN_STATES } }, _count: true });
  scrape.gauge(
    'patchtide_open_cycles',
    'Open cycles by state.',
    OPEN_STATES.map((state) => [{ state }, open.find((row) => row.state === state)?._count ?? 0]),
  );

  // Counted in the audit log, which only grows: cycles go with their group, and a report changes their state.
  const kinds = [...KIND_OF_OUTCOME.map(([, kind]) => kind), LOST_NOTIFICATION];
  const rows = await db.auditEntry.groupBy({ by: ['kind'], where: { kind: { in: kinds } }, _count: true });
  const count = (kind: string): number => rows.find((row) => row.kind === kind)?._count ?? 0;
  scrape.counter(
    'patchtide_cycle_outcomes_total',
    'Endings of cycles and dry runs.',
    KIND_OF_OUTCOME.map(([outcome, kind]) => [{ outcome }, count(kind)]),
  );
  scrape.counter(
    'patchtide_notifications_failed_total',
    'Notifications that were given up.',
    count(LOST_NOTIFICATION),
  );
}

/** A queue that is away must not take the other metrics with it. */
export async function addQueueMetrics(scrape: Scrape, db: Database, queues: Queues): Promise<void> {
  const depths = await withDeadline(queues.depths(), ANSWER_WITHIN_MS).catch(() => []);
  scrape.gauge(
    'patchtide_queue_jobs',
    'Jobs by queue and state.',
    depths.map(({ queue, state, count }) => [{ queue, state }, count]),
  );
  scrape.gauge(
    'patchtide_outbox_jobs',
    'Jobs that are stored but not yet in a queue.',
    await db.outboxJob.count(),
  );
}
