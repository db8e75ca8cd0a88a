import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { type CalendarEvent, comingWindows, gateAt, toICalendar } from '#libs/calendar';
import { Clock, HOUR_MS } from '#libs/clock';
import { type Page, timeInputSchema, timeSchema } from '#libs/fields';
import { Store } from '#libs/store';
import { type Standing, surveyOne } from './assessment.js';
import { explain } from './explanation.js';
import { findGroup } from './group.js';
import { nextPlannedAt } from './planning.js';

export const windowQuerySchema = z.strictObject({
  from: timeInputSchema.optional().describe('Default: now. A window that is open then is included.'),
  count: z.coerce.number().int().min(1).max(1000).default(10),
});
export type WindowQuery = z.infer<typeof windowQuerySchema>;

export const windowViewSchema = z.object({
  start: timeSchema,
  end: timeSchema,
  frozen: z.enum(['no', 'partly', 'wholly']),
});
export type WindowView = z.infer<typeof windowViewSchema>;

const PAST_CYCLES = 50;

@Injectable()
export class GroupCalendar {
  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
  ) {}

  async windows(name: string, { from, count }: WindowQuery): Promise<Page<WindowView>> {
    const { settings } = await findGroup(this.store.db, name);
    const windows = comingWindows(settings, from ? Date.parse(from) : this.clock.now().getTime(), count);
    const items = windows.map(({ start, end, frozen }) => ({
      start: new Date(start).toISOString(),
      end: new Date(end).toISOString(),
      frozen,
    }));
    return { items, nextCursor: null };
  }

  /** The next cycle, recent ones and the freezes, as iCalendar. */
  async feed(name: string): Promise<string> {
    const now = this.clock.now();
    const domain = `${await this.store.installationId()}.patchtide`;
    const events = await this.store.snapshot(async (db): Promise<CalendarEvent[]> => {
      const group = await findGroup(db, name);
      const cycles = await db.cycle.findMany({
        where: { groupId: group.id, dryRun: false, OR: [{ startedAt: { not: null } }, { finishedAt: null }] },
        orderBy: { id: 'desc' },
        take: PAST_CYCLES,
      });
      return [
        ...comingCycle(await surveyOne(db, group, now)),
        ...cycles.map(({ id, state, explanation, createdAt, notBefore, startedAt, finishedAt }) => {
          const start = (startedAt ?? notBefore ?? createdAt).getTime();
          const end = finishedAt ? Math.max(finishedAt.getTime(), start + 1000) : start + HOUR_MS;
          return {
            uid: `cycle-${id}`,
            start,
            end,
            summary: `Patch cycle ${id}: ${name} (${state})`,
            description: explanation,
            isTentative: state === 'proposed',
          };
        }),
        ...group.settings.freezes.map(({ from, until, reason = '' }) => ({
          uid: `freeze-${group.id}-${Date.parse(from)}-${Date.parse(until)}`,
          start: Date.parse(from),
          end: Date.parse(until),
          summary: `Patch freeze: ${name}`,
          description: reason,
        })),
      ];
    });
    return toICalendar(
      `patchtide: ${name}`,
      events.map((event) => ({ ...event, uid: `${event.uid}@${domain}` })),
      now.getTime(),
    );
  }
}

/** Its id follows the group's clock, so that a calendar moves the event when the date moves. */
function comingCycle(standing: Standing): CalendarEvent[] {
  const { group, decision, blocker, now } = standing;
  const start =
    decision.action === 'wait' && decision.next ? decision.until : nextPlannedAt(group, now)?.getTime();
  if (!start || blocker?.kind === 'open-cycle') return [];
  const gate = gateAt(group.settings, 'windows', start);
  return [
    {
      uid: `planned-${group.id}-${group.clockStartedAt.getTime()}`,
      start,
      end: (gate.isOpen ? gate.window?.end : null) ?? start + HOUR_MS,
      summary: `Planned patch cycle: ${group.name}`,
      description: explain(standing),
      isTentative: blocker !== null,
    },
  ];
}
