import { Injectable } from '@nestjs/common';
import type { z } from 'zod';
import { Clock } from '#libs/clock';
import { Config } from '#libs/config';
import { Store } from '#libs/store';
import { assess } from './assessment.js';
import { checkDeclared } from './declared.js';
import { startOfYesterday } from './group-admin.js';
import type { Group } from './group.js';
import { planAhead } from './planning.js';
import { checkSince, findFeeds } from './proposal.js';
import type { GroupStatus } from './report-schemas.js';
import { newGroupSchema } from './settings.js';
import { toStatus } from './status.js';

export const previewRequestSchema = newGroupSchema.partial({ name: true });
export type PreviewRequest = z.infer<typeof previewRequestSchema>;

/** No stored group has the id 0, so this one has no cycles, hosts or exclusions. */
const BLANK = {
  id: 0,
  version: 1,
  plannedAt: null,
  course: null,
  wakeAt: null,
  wakeSetAt: null,
  pause: null,
  hold: null,
  unsuccessfulRuns: 0,
  inventoryRevision: 0,
  softwareRevision: 0,
  seenSoftwareRevision: 0,
  seenFactsRevision: 0,
  arrivalSample: null,
  lastDecision: null,
  lastLook: null,
  storedTally: null,
  hosts: [],
} satisfies Partial<Group>;

/** Where a group would stand if it were made now. Writes nothing. */
@Injectable()
export class GroupPreview {
  constructor(
    private readonly store: Store,
    private readonly config: Config,
    private readonly clock: Clock,
  ) {}

  status({ name = 'new', ...given }: PreviewRequest): Promise<GroupStatus> {
    const now = this.clock.now();
    const settings = { ...given, since: given.since ?? startOfYesterday(now) };
    checkDeclared(settings, this.config);
    checkSince(settings, now);
    return this.store.snapshot(async (db) => {
      const { id: installationId, factsRevision } = await db.installation.findFirstOrThrow();
      const feeds = (await findFeeds(db, settings)).map((feed) => ({ feed, seenRevision: 0 }));
      const group: Group = {
        ...BLANK,
        name,
        settings,
        feeds,
        factsRevision,
        installationId,
        createdAt: now,
        clockStartedAt: now,
      };
      return toStatus(await assess(db, { ...group, ...(await planAhead(db, group, now)) }, now));
    });
  }
}
