import { deadlineOf, hasDeadlines } from '#libs/calendar';
import { earliest, HOUR_MS, later } from '#libs/clock';
import type { Patch } from './pending.js';
import type { Terms } from './terms.js';

export interface TimedPatch extends Patch {
  deadline: { dueAt: Date; basis: string } | null;
  /** Set while it soaks. */
  soakUntil: Date | null;
}

export interface Deadline {
  advisory: string;
  dueAt: Date;
  basis: string;
}

type Dated = Pick<Patch, 'band' | 'cvss' | 'releasedAt' | 'flaws'>;

/** `mustBePendingAt` gives the last moment at which a patch with some deadline can still be taken up. */
export function withTiming<Item extends Dated>(
  patch: Item,
  settings: Terms,
  detectedAt: Date,
  now: Date,
  mustBePendingAt: (dueAt: Date) => Date,
): Item & Pick<TimedPatch, 'deadline' | 'soakUntil'> {
  const deadline = hasDeadlines(settings.deadlines) ? deadlineFor(patch, settings, detectedAt) : null;
  const soakEnd = later(patch.releasedAt, settings.soakHours * HOUR_MS);
  // V8 copies far faster with Object.assign than with a spread that adds fields, and a backlog has many patches.
  if (settings.soakHours === 0 || soakEnd <= now || patch.flaws.some(({ isExploited }) => isExploited)) {
    return Object.assign({}, patch, { deadline, soakUntil: null });
  }
  // A deadline is a hard limit, so it cuts the soak short.
  const mustStart = deadline && mustBePendingAt(deadline.dueAt);
  const soakUntil = earliest([soakEnd, mustStart]) ?? soakEnd;
  return Object.assign({}, patch, { deadline, soakUntil: soakUntil > now ? soakUntil : null });
}

export function earliestDeadline(patches: TimedPatch[]): Deadline | null {
  let first: Deadline | null = null;
  for (const { id, deadline } of patches) {
    if (deadline && (!first || deadline.dueAt < first.dueAt)) first = { advisory: id, ...deadline };
  }
  return first;
}

function deadlineFor(
  { band, cvss, releasedAt, flaws }: Dated,
  settings: Terms,
  detectedAt: Date,
): TimedPatch['deadline'] {
  const timeOf = (day: string | null | undefined): number | null => (day ? Date.parse(day) : null);
  // KEV gives a bare date, all of which is in time.
  const endOf = (day: string | null | undefined): number | null =>
    day ? Date.parse(`${day.slice(0, 10)}T23:59:59Z`) : null;
  const facts = {
    band,
    cvss,
    releasedAt: releasedAt.getTime(),
    detectedAt: detectedAt.getTime(),
    flaws: flaws.map(({ isExploited, kev, ssvc }) => ({
      kev: isExploited ? { addedAt: timeOf(kev?.addedOn), dueAt: endOf(kev?.dueOn) } : null,
      automatable: ssvc?.automatable ? ssvc.automatable === 'yes' : null,
      totalImpact: ssvc?.technicalImpact ? ssvc.technicalImpact === 'total' : null,
    })),
  };
  const found = deadlineOf(facts, settings.deadlines);
  return found && { dueAt: new Date(found.dueAt), basis: found.basis };
}
