import { Injectable, Module } from '@nestjs/common';
import { z } from 'zod';
import { Refusal } from '#libs/errors';
import { mergePatchBetween, reasonSchema } from '#libs/fields';
import {
  GroupAdmin,
  type GroupChange,
  groupChangeSchema,
  GroupReports,
  GroupsModule,
  type GroupView,
  whatIfSchema,
} from '#libs/groups';
import { modelOf } from '#libs/strategy';
import { Store } from '#libs/store';
import { modelOutlookSchema, outlookOf } from './outlook.js';

export const tuningSchema = modelOutlookSchema.extend({ whatIf: whatIfSchema }).meta({ id: 'Tuning' });
export type TuningView = z.infer<typeof tuningSchema>;

export const restoreRequestSchema = z
  .strictObject({
    version: z
      .int()
      .optional()
      .describe('The version that you take to be current. Otherwise nothing is saved.'),
    reason: reasonSchema.optional(),
  })
  .default({});
export type RestoreRequest = z.infer<typeof restoreRequestSchema>;

/** Trying settings out, and going back to earlier ones. */
@Injectable()
export class Tuning {
  constructor(
    private readonly store: Store,
    private readonly admin: GroupAdmin,
    private readonly reports: GroupReports,
  ) {}

  async tryOut(name: string, change: GroupChange): Promise<TuningView> {
    const whatIf = await this.reports.whatIf(name, change);
    const model = modelOf({ costs: whatIf.settings.costs, estimates: whatIf.proposed.estimates });
    return { ...outlookOf(model), whatIf };
  }

  /** It names the current version, so it cannot be applied to settings that it was not made for. */
  async changeBackTo(name: string, earlier: number): Promise<GroupChange> {
    const { name: _name, createdAt, version, ...settings } = await this.admin.get(name);
    const row = await this.store.db.groupVersion.findFirst({ where: { group: { name }, version: earlier } });
    if (!row) throw new Refusal('not-found', `Group ${name} has no version ${earlier}.`);
    return groupChangeSchema.parse({ ...(mergePatchBetween(settings, row.settings) as object), version });
  }

  /** As a new version: history is never rewritten. */
  async restore(name: string, earlier: number, request: RestoreRequest, actor: string): Promise<GroupView> {
    const change = await this.changeBackTo(name, earlier);
    const reason = `Back to version ${earlier}${request.reason ? `: ${request.reason}` : ''}`;
    return this.admin.update(name, { ...change, version: request.version ?? change.version, reason }, actor);
  }
}

@Module({ imports: [GroupsModule], providers: [Tuning], exports: [Tuning] })
export class TuningModule {}
