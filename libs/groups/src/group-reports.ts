import { Injectable } from '@nestjs/common';
import { Clock } from '#libs/clock';
import { Config } from '#libs/config';
import { type Page, type PageQuery, toPage } from '#libs/fields';
import { type Prisma, Store } from '#libs/store';
import { assess, survey, surveyOne } from './assessment.js';
import { findListed, placeOf } from './caches.js';
import { findGroup, findGroups } from './group.js';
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
      toStatus(await surveyOne(db, await findGroup(db, name), this.clock.now())),
    );
  }

  statuses({ limit, cursor, q, alerting }: StatusQuery): Promise<Page<GroupStatus>> {
    return this.store.snapshot(async (db) => {
      const where: Prisma.GroupWhereInput = {
        id: { gt: cursor },
        // Prisma passes LIKE's wildcard through.
        name: { contains: q?.replaceAll('_', '\\_'), mode: 'insensitive' },
        OR: alerting ? ALERTING : undefined,
      };
      const page = toPage(
        await findGroups(db, where, limit + 1),
        limit,
        ({ id }) => id,
        (group) => group,
      );
      return { ...page, items: (await survey(db, page.items, this.clock.now())).map(toStatus) };
    });
  }

  /** In the order of arrival, so that pages stay in step while the list changes. */
  pending(name: string, query: PendingQuery): Promise<Page<PatchView>> {
    return this.store.snapshot(async (db) => {
      const group = await findGroup(db, name);
      const patches = await findListed(db, group, { ...query, limit: query.limit + 1 }, this.clock.now());
      const page = toPage(patches, query.limit, placeOf, (patch) => patch);
      return { ...page, items: await describePatches(db, group, page.items) };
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
        current: toStatus(await surveyOne(db, group, now)),
        proposed,
      };
    });
  }
}
