import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Clock, DAY_MS, isoOrNull } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { nameSchema, timeInputSchema, timeSchema } from '#libs/fields';
import { type PatchRecordRow, Store } from '#libs/store';
import { findGroup } from '../group.js';

export const complianceQuerySchema = z.strictObject({
  group: nameSchema.optional(),
  from: timeInputSchema.optional().describe('Leaves out what was resolved before this.'),
  to: timeInputSchema.optional().describe('Leaves out what was detected at or after this.'),
});
export type ComplianceQuery = z.infer<typeof complianceQuerySchema>;

const itemSchema = z.object({
  group: z.string(),
  advisory: z.string(),
  band: z.string(),
  state: z.enum(['open', 'patched', 'dropped']).describe('Dropped: withdrawn, or no longer in scope.'),
  releasedAt: timeSchema,
  detectedAt: timeSchema,
  resolvedAt: timeSchema.nullable(),
  daysToPatch: z.number().nullable().describe('From release.'),
  cycleId: z.int().nullable(),
  dueAt: timeSchema.nullable(),
  basis: z.string().nullable(),
  deadline: z
    .enum(['met', 'missed', 'open'])
    .nullable()
    .describe('Missed also covers what is still open or was dropped late.'),
});
export type ComplianceItem = z.infer<typeof itemSchema>;
export const COMPLIANCE_COLUMNS = Object.keys(itemSchema.shape);

const days = z.number().nullable();
export const complianceSchema = z.object({
  generatedAt: timeSchema,
  summary: z.object({
    open: z.int(),
    patched: z.int(),
    dropped: z.int(),
    deadlinesMet: z.int(),
    deadlinesMissed: z.int(),
    deadlinesOpen: z.int(),
    meanDaysToPatch: days,
    medianDaysToPatch: days,
    worstDaysToPatch: days,
  }),
  items: z.array(itemSchema),
});
export type ComplianceReport = z.infer<typeof complianceSchema>;

const MAX_ITEMS = 100_000;

@Injectable()
export class Compliance {
  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
  ) {}

  async report({ group, from, to }: ComplianceQuery): Promise<ComplianceReport> {
    const { db } = this.store;
    const now = this.clock.now();
    const rows = await db.patchRecord.findMany({
      where: {
        groupId: group ? (await findGroup(db, group)).id : undefined,
        detectedAt: { lt: to },
        OR: from ? [{ resolvedAt: null }, { resolvedAt: { gte: from } }] : undefined,
      },
      omit: { hosts: true },
      include: { group: { select: { name: true } } },
      orderBy: { id: 'asc' },
      take: MAX_ITEMS + 1,
    });
    if (rows.length > MAX_ITEMS)
      throw new Refusal('too-large', `The report has over ${MAX_ITEMS} rows. Narrow it by group or time.`);
    const items = rows.map((row) => toItem(row, row.group.name, now));
    return { generatedAt: now.toISOString(), summary: summarise(items), items };
  }
}

export function toItem(row: Omit<PatchRecordRow, 'hosts'>, group: string, now: Date): ComplianceItem {
  const { advisory, band, releasedAt, resolvedAt, isPatched, dueAt, basis } = row;
  const resolution = isPatched ? 'patched' : 'dropped';
  let deadline: ComplianceItem['deadline'] = null;
  if (dueAt && (resolvedAt ?? now) > dueAt) deadline = 'missed';
  else if (dueAt && !resolvedAt) deadline = 'open';
  else if (dueAt && isPatched) deadline = 'met';
  return {
    group,
    advisory,
    band,
    state: resolvedAt ? resolution : 'open',
    releasedAt: releasedAt.toISOString(),
    detectedAt: row.detectedAt.toISOString(),
    resolvedAt: isoOrNull(resolvedAt),
    daysToPatch:
      resolvedAt && isPatched
        ? rounded(Math.max(0, resolvedAt.getTime() - releasedAt.getTime()) / DAY_MS)
        : null,
    cycleId: isPatched ? row.cycleId : null,
    dueAt: isoOrNull(dueAt),
    basis,
    deadline,
  };
}

function summarise(items: ComplianceItem[]): ComplianceReport['summary'] {
  const inState = (state: string): number => items.filter((item) => item.state === state).length;
  const withDeadline = (deadline: string): number =>
    items.filter((item) => item.deadline === deadline).length;
  const times = items.flatMap(({ daysToPatch }) => daysToPatch ?? []).sort((a, b) => a - b);
  const meanOf = (values: number[]): number | null =>
    values.length > 0 ? rounded(values.reduce((sum, value) => sum + value, 0) / values.length) : null;
  return {
    open: inState('open'),
    patched: inState('patched'),
    dropped: inState('dropped'),
    deadlinesMet: withDeadline('met'),
    deadlinesMissed: withDeadline('missed'),
    deadlinesOpen: withDeadline('open'),
    meanDaysToPatch: meanOf(times),
    medianDaysToPatch: meanOf(
      times.slice(Math.floor((times.length - 1) / 2), Math.floor(times.length / 2) + 1),
    ),
    worstDaysToPatch: times.at(-1) ?? null,
  };
}

function rounded(value: number): number {
  return Math.round(value * 1000) / 1000;
}
