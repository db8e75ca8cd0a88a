import { Injectable } from '@nestjs/common';
import { Clock } from '#libs/clock';
import { Config } from '#libs/config';
import { type Page, type PageQuery, toPage } from '#libs/fields';
import { Store } from '#libs/store';
import { assess } from './assessment.js';
import { findGroup } from './group.js';
import { describePatches } from './patch-views.js';
import { propose, toView } from './proposal.js';
import type { GroupStatus, PatchView, PendingQuery, WhatIf } from './report-schemas.js';
import type { GroupChange } from './settings.js';
import { toStatus } from './status.js';

export interface StatusQuery extends PageQuery {
  q?: string;
  alerting?: 'true';
}

/** From what is stored, so that finding these groups assesses no others. */
const ALERTING = [
  { lastLook: { path: ['isDeadlineAtRisk'], equals: true } },
  ...['failed', 'partial', 'interrupted'].map((kind) => ({ hold: { path: ['kind'], equals: kind } })),
];

/** Answers from the database as it is now, whether or not the controller has looked yet. */
@Injectable()
export class GroupReports {
  constructor(
    private readonly store: Store,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  status(name: string): Promise<GroupStatus> {
    return this.store.snapshot(async (db) =>
      toStatus(await assess(db, await findGroup(db, name), this.clock.now())),
    );
  }

  statuses({ limit, cursor, q, alerting }: StatusQuery): Promise<Page<GroupStatus>> {
    return this.store.snapshot(async (db) => {
      const rows = await db.group.findMany({
        where: {
          id: { gt: cursor },
          // Prisma passes LIKE's wildcard through.
          name: { contains: q?.replaceAll('_', '\\_'), mode: 'insensitive' },
          OR: alerting ? ALERTING : undefined,
        },
        select: { id: true, name: true },
        orderBy: { id: 'asc' },
        take: limit + 1,
      });
      const names = toPage(
        rows,
        limit,
        ({ id }) => id,
        ({ name }) => name,
      );
      const items: GroupStatus[] = [];
      for (const name of names.items)
        items.push(toStatus(await assess(db, await findGroup(db, name), this.clock.now())));
      return { ...names, items };
    });
  }

  /** In the order of arrival, so that pages stay in step while the list changes. */
  pending(name: string, { list, limit, cursor = 0 }: PendingQuery): Promise<Page<PatchView>> {
    return this.store.snapshot(async (db) => {
      const group = await findGroup(db, name);
      const assessment = await assess(db, group, this.clock.now());
      const rest = assessment[list].filter(({ rowIds }) => Math.min(...rowIds) > cursor);
      const last = rest.length > limit ? rest[limit - 1] : undefined;
      return {
        items: await describePatches(db, group, rest.slice(0, limit)),
        nextCursor: last ? String(Math.min(...last.rowIds)) : null,
      };
    });
  }

  whatIf(name: string, change: GroupChange): Promise<WhatIf> {
    return this.store.snapshot(async (db) => {
      const now = this.clock.now();
      const group = await findGroup(db, name);
      const changed = await propose(db, group, change, this.config, now);
      const outlook = await assess(db, changed, now);
      const { decision, blocker } = outlook;
      const trigger = decision.action === 'fire' && !blocker ? decision.trigger : null;
      const proposed = toStatus(outlook);
      const { thresholds, costPerDay, nextPlannedAt, explanation } = proposed;
      return {
        settings: toView(changed),
        thresholds,
        costPerDay,
        nextPlannedAt,
        wouldFireNow: trigger !== null,
        trigger,
        explanation,
        current: toStatus(await assess(db, group, now)),
        proposed,
      };
    });
  }
}
