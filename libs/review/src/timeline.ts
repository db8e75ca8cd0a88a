import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { type AuditEntry, AuditReview } from '#libs/audit';
import { comingWindows } from '#libs/calendar';
import { Clock, DAY_MS, isoOrNull, later } from '#libs/clock';
import { cycleSchema } from '#libs/cycles';
import { Refusal } from '#libs/errors';
import { timeInputSchema, timeSchema } from '#libs/fields';
import { findGroup, type Group, windowViewSchema } from '#libs/groups';
import { Store } from '#libs/store';
import type { DecisionData } from './decision-data.js';

const DEFAULT_DAYS = 90;
const MAX_POINTS = 1000;
const MAX_MARKS = 400;

export const timelineQuerySchema = z.strictObject({
  from: timeInputSchema
    .optional()
    .describe(`Default: ${DEFAULT_DAYS} days ago, or the clock's start if earlier.`),
  to: timeInputSchema.optional().describe('Default: now, or the planned date if later.'),
});
export type TimelineQuery = z.infer<typeof timelineQuerySchema>;

export const timelineSchema = z
  .object({
    from: timeSchema.describe(`Later than asked if the group is younger, or has over ${MAX_POINTS} points.`),
    to: timeSchema,
    now: timeSchema,
    plannedAt: timeSchema.nullable(),
    points: z
      .array(
        z.object({
          at: timeSchema,
          seq: z.int().describe('The audit entry of the decision.'),
          cumulativeSeverity: z.number(),
          pendingCount: z.int(),
          threshold: z.number().nullable().describe('The severity threshold.'),
        }),
      )
      .describe('The oldest first. Each holds until the next.'),
    comingThresholds: z
      .array(z.object({ at: timeSchema, threshold: z.number().nullable() }))
      .describe('Where the adaptive policy will move the severity threshold.'),
    cycles: z.array(
      cycleSchema.pick({
        id: true,
        trigger: true,
        state: true,
        advisoryCount: true,
        cumulativeSeverity: true,
        createdAt: true,
        finishedAt: true,
      }),
    ),
    windows: z.array(windowViewSchema).describe(`By today's settings; at most ${MAX_MARKS}.`),
    freezes: z.array(z.object({ from: timeSchema, until: timeSchema, reason: z.string().optional() })),
  })
  .meta({ id: 'Timeline' });
export type Timeline = z.infer<typeof timelineSchema>;

/** S_k over time, as the audit log recorded it. */
@Injectable()
export class Timelines {
  constructor(
    private readonly store: Store,
    private readonly audit: AuditReview,
    private readonly clock: Clock,
  ) {}

  async of(name: string, query: TimelineQuery): Promise<Timeline> {
    const now = this.clock.now();
    const group = await findGroup(this.store.db, name);
    const { to, from: asked } = spanOf(group, query, now);
    const { from, points } = await this.points(group, asked, to);
    return {
      from,
      to,
      now: now.toISOString(),
      plannedAt: isoOrNull(group.plannedAt),
      points,
      comingThresholds: (group.course?.rises ?? [])
        .filter(({ at }) => at > now.getTime())
        .map(({ at, severity }) => ({ at: iso(at), threshold: severity })),
      cycles: await this.cycles(group, from, to),
      windows: comingWindows(group.settings, Date.parse(from), MAX_MARKS)
        .filter(({ start }) => start <= Date.parse(to))
        .map(({ start, end, frozen }) => ({ start: iso(start), end: iso(end), frozen })),
      freezes: group.settings.freezes.filter((freeze) => freeze.from <= to && freeze.until > from),
    };
  }

  private async points(group: Group, from: string, to: string): Promise<Pick<Timeline, 'from' | 'points'>> {
    const decisions = { group: group.name, kind: 'decision', order: 'newest' } as const;
    const within = await this.audit.list({
      ...decisions,
      from,
      to: iso(Date.parse(to) + 1),
      limit: MAX_POINTS,
    });
    const points = within.items.reverse().map(toPoint);
    if (within.nextCursor) return { from: points[0]?.at ?? from, points };
    // A group of the same name may have been here before.
    const before = await this.audit.list({
      ...decisions,
      from: group.createdAt.toISOString(),
      to: from,
      limit: 1,
    });
    return { from, points: [...before.items.map((entry) => ({ ...toPoint(entry), at: from })), ...points] };
  }

  private async cycles({ id: groupId }: Group, from: string, to: string): Promise<Timeline['cycles']> {
    const rows = await this.store.db.cycle.findMany({
      where: { groupId, dryRun: false, createdAt: { gte: from, lte: to } },
      orderBy: { id: 'desc' },
      take: MAX_MARKS,
    });
    return rows
      .reverse()
      .map(({ id, trigger, state, advisoryCount, cumulativeSeverity, createdAt, finishedAt }) => ({
        id,
        trigger: trigger as Timeline['cycles'][number]['trigger'],
        state,
        advisoryCount,
        cumulativeSeverity,
        createdAt: createdAt.toISOString(),
        finishedAt: isoOrNull(finishedAt),
      }));
  }
}

function spanOf(
  { createdAt, clockStartedAt, plannedAt }: Group,
  query: TimelineQuery,
  now: Date,
): Required<TimelineQuery> {
  if (query.from && query.to && query.from >= query.to)
    throw new Refusal('invalid', 'to: must be after from');
  const to = query.to ? Date.parse(query.to) : Math.max(now.getTime(), plannedAt?.getTime() ?? 0);
  const usual = Math.min(later(now, -DEFAULT_DAYS * DAY_MS).getTime(), clockStartedAt.getTime());
  const from = Math.max(query.from ? Date.parse(query.from) : usual, createdAt.getTime());
  return { from: iso(from), to: iso(Math.max(from, to)) };
}

function toPoint({ at, seq, data }: AuditEntry): Timeline['points'][number] {
  const { cumulativeSeverity, pendingCount, thresholds } = data as DecisionData;
  return { at, seq, cumulativeSeverity, pendingCount, threshold: thresholds.severity ?? null };
}

function iso(time: number): string {
  return new Date(time).toISOString();
}
