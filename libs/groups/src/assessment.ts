import { rule, type Ruling } from '#libs/calendar';
import { DAY_MS } from '#libs/clock';
import type { Situation } from '#libs/policy';
import type { Database } from '#libs/store';
import { situationOf } from '#libs/strategy';
import { type ArrivalSample, sampleArrivals } from './arrivals.js';
import { describeBlindSpots } from './blind-spots.js';
import { type Blocker, blockerOf } from './blockers.js';
import { currentTally } from './caches.js';
import { dataWarnings } from './data-warnings.js';
import { leadMs } from './deadline-lead.js';
import { estimate } from './estimates.js';
import type { Group } from './group.js';
import { findPendingLists, type PendingLists, type Tally } from './pending-lists.js';
import { type Outlook, outlookFor } from './planning.js';
import type { Estimates } from './report-schemas.js';
import { findSurroundings, type Surroundings } from './surroundings.js';
import type { Deadline } from './timing.js';

/** Where a group stands at one instant. Status, what-if and the controller all work from this. */
export interface Standing {
  group: Group;
  now: Date;
  elapsedDays: number;
  tally: Tally;
  /** The earliest among the pending and the soaking. */
  deadline: Deadline | null;
  arrivalSample: ArrivalSample;
  estimates: Estimates;
  plan: Outlook;
  situation: Situation;
  decision: Ruling;
  blocker: Blocker | null;
  warnings: string[];
}

/** A standing with the patches behind it. */
export type Assessment = Standing & PendingLists;

/** Judges every patch afresh, as any decision must. Writes nothing. */
export async function assess(db: Database, group: Group, now: Date): Promise<Assessment> {
  const lists = await findPendingLists(db, group, now);
  const sample = await sampleArrivals(db, group, now);
  return { ...lists, ...standingOf(group, lists.tally, sample, await findSurroundings(db, [group]), now) };
}

/** For reports: the same standings, from the controller's tally wherever nothing has changed since it was made. */
export async function survey(db: Database, groups: Group[], now: Date): Promise<Standing[]> {
  const surroundings = await findSurroundings(db, groups);
  const standings: Standing[] = [];
  for (const group of groups) {
    const tally = currentTally(group, now) ?? (await findPendingLists(db, group, now)).tally;
    standings.push(standingOf(group, tally, await sampleArrivals(db, group, now), surroundings, now));
  }
  return standings;
}

export async function surveyOne(db: Database, group: Group, now: Date): Promise<Standing> {
  return (await survey(db, [group], now))[0] as Standing;
}

function standingOf(
  group: Group,
  tally: Tally,
  arrivalSample: ArrivalSample,
  surroundings: Surroundings,
  now: Date,
): Standing {
  const deadline = tally.deadline && { ...tally.deadline, dueAt: new Date(tally.deadline.dueAt) };
  const estimates = estimate(arrivalSample, group.settings);
  const plan = outlookFor(group, estimates, now);
  const situation = situationOf(
    {
      kind: group.settings.policy.kind,
      plannedAt: group.plannedAt?.getTime() ?? null,
      thresholds: plan.thresholds,
      explanation: '',
      rises: [],
    },
    tally.backlog,
    now.getTime(),
  );

  return {
    group,
    now,
    elapsedDays: Math.max(0, now.getTime() - group.clockStartedAt.getTime()) / DAY_MS,
    tally,
    deadline,
    arrivalSample,
    estimates,
    plan,
    situation,
    decision: rule(situation, {
      calendar: group.settings,
      outsideWindow: group.settings.outsideWindow,
      deadline: deadline?.dueAt.getTime() ?? null,
      leadMs: deadline ? leadMs(group, deadline.dueAt) : 0,
    }),
    blocker: blockerOf(group, surroundings.openCycles, now),
    warnings: [
      ...dataWarnings(group, tally, surroundings, now),
      ...describeBlindSpots(arrivalSample.blindSpots, group),
    ],
  };
}
