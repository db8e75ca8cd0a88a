import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Clock } from '#libs/clock';
import { type Page, pageQuerySchema, toPage } from '#libs/fields';
import { Prisma, Store } from '#libs/store';
import { findGroup } from '../group.js';
import {
  type ComplianceItem,
  type ComplianceQuery,
  complianceQuerySchema,
  type ComplianceReport,
  toItem,
} from './report.js';

export const complianceRecordQuerySchema = complianceQuerySchema.extend({
  ...pageQuerySchema.shape,
  deadline: z.enum(['met', 'missed', 'open']).optional(),
});
export type ComplianceRecordQuery = z.infer<typeof complianceRecordQuerySchema>;

/** The compliance report in parts, which no number of patches makes too large. */
@Injectable()
export class CompliancePages {
  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
  ) {}

  async summary(query: ComplianceQuery): Promise<ComplianceReport['summary']> {
    const [summary] = await this.store.db.$queryRaw<[ComplianceReport['summary']]>`
      SELECT count(*) FILTER (WHERE resolved_at IS NULL)::int AS open,
        count(days)::int AS patched,
        count(*) FILTER (WHERE resolved_at IS NOT NULL AND NOT is_patched)::int AS dropped,
        count(*) FILTER (WHERE deadline = 'met')::int AS "deadlinesMet",
        count(*) FILTER (WHERE deadline = 'missed')::int AS "deadlinesMissed",
        count(*) FILTER (WHERE deadline = 'open')::int AS "deadlinesOpen",
        round(avg(days)::numeric, 3)::float AS "meanDaysToPatch",
        round((percentile_cont(0.5) WITHIN GROUP (ORDER BY days))::numeric, 3)::float AS "medianDaysToPatch",
        max(days) AS "worstDaysToPatch"
      FROM ${await this.matching(query, this.clock.now())}`;
    return summary;
  }

  /** The newest first. */
  async records({ limit, cursor, deadline, ...query }: ComplianceRecordQuery): Promise<Page<ComplianceItem>> {
    const { db } = this.store;
    const now = this.clock.now();
    const found = await db.$queryRaw<{ id: number }[]>`
      SELECT id FROM ${await this.matching(query, now)}
      WHERE true ${cursor === undefined ? Prisma.empty : Prisma.sql`AND id < ${cursor}`}
        ${deadline ? Prisma.sql`AND deadline = ${deadline}` : Prisma.empty}
      ORDER BY id DESC LIMIT ${limit + 1}`;
    const rows = await db.patchRecord.findMany({
      where: { id: { in: found.map(({ id }) => id) } },
      omit: { hosts: true },
      include: { group: { select: { name: true } } },
      orderBy: { id: 'desc' },
    });
    return toPage(
      rows,
      limit,
      ({ id }) => id,
      (row) => toItem(row, row.group.name, now),
    );
  }

  /** Judges each record as `toItem` does. A test holds the two together. */
  private async matching({ group, from, to }: ComplianceQuery, now: Date): Promise<Prisma.Sql> {
    const conditions = [Prisma.sql`true`];
    if (group) conditions.push(Prisma.sql`group_id = ${(await findGroup(this.store.db, group)).id}`);
    if (from) conditions.push(Prisma.sql`(resolved_at IS NULL OR resolved_at >= ${new Date(from)})`);
    if (to) conditions.push(Prisma.sql`detected_at < ${new Date(to)}`);
    return Prisma.sql`(
      SELECT id, resolved_at, is_patched,
        CASE WHEN is_patched AND resolved_at IS NOT NULL
          THEN floor(greatest(0, date_part('epoch', resolved_at - released_at)) / 86400 * 1000 + 0.5) / 1000 END AS days,
        CASE WHEN due_at IS NULL THEN NULL
          WHEN coalesce(resolved_at, ${now}) > due_at THEN 'missed'
          WHEN resolved_at IS NULL THEN 'open'
          WHEN is_patched THEN 'met' END AS deadline
      FROM patch_record WHERE ${Prisma.join(conditions, ' AND ')}
    ) judged`;
  }
}
