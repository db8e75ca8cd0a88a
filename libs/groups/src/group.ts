import type { Binding } from '#libs/calendar';
import { Refusal } from '#libs/errors';
import type { Outbox } from '#libs/queue';
import {
  type CycleState,
  type Database,
  type FeedRow,
  type GroupRow,
  type HostRow,
  Prisma,
} from '#libs/store';
import type { Course } from '#libs/strategy';
import type { ArrivalSample } from './arrivals.js';
import type { StoredTally } from './caches.js';
import type { Estimates } from './report-schemas.js';
import type { Settings } from './settings.js';

/** The database allows a group one cycle in these states. */
export const OPEN_STATES: CycleState[] = ['proposed', 'queued', 'running', 'waiting'];

export interface Pause {
  actor: string;
  reason: string | null;
  at: string;
  until: string | null;
}

/** Keeps automatic cycles back after one that did not succeed. */
export interface Hold {
  kind: 'failed' | 'partial' | 'interrupted' | 'cancelled' | 'rejected';
  cycleId: number;
  /** Null until an operator acts. */
  until: string | null;
  /** Its rollout was stopped to protect the hosts that were left. */
  isHalted?: boolean;
  /** Set when the cycle is to run again whatever the policy says. */
  rerun?: { trigger: string; binding: Binding; requestedBy: string };
}

/** A course, with the estimates that it was planned from. */
export interface StoredCourse extends Course {
  estimates: Estimates;
}

export type HostSummary = Omit<HostRow, 'packages'>;

export interface Group extends Omit<
  GroupRow,
  'settings' | 'pause' | 'hold' | 'arrivalSample' | 'storedTally' | 'course'
> {
  settings: Settings;
  course: StoredCourse | null;
  pause: Pause | null;
  hold: Hold | null;
  arrivalSample: ArrivalSample | null;
  storedTally: StoredTally | null;
  feeds: { feed: FeedRow; seenRevision: number }[];
  hosts: HostSummary[];
  /** The installation's, as read before any fact. */
  factsRevision: number;
  installationId: string;
}

/** In the order of their ids. */
export async function findGroups(
  db: Database,
  where: Prisma.GroupWhereInput,
  take?: number,
): Promise<Group[]> {
  const feeds = { include: { feed: true }, orderBy: { feedId: 'asc' } } as const;
  const hosts = { omit: { packages: true }, orderBy: { id: 'asc' } } as const;
  const rows = await db.group.findMany({ where, include: { feeds, hosts }, orderBy: { id: 'asc' }, take });
  const { id: installationId, factsRevision } = await db.installation.findFirstOrThrow();
  return rows.map((row) => ({ ...row, factsRevision, installationId }) as unknown as Group);
}

export async function findGroup(db: Database, name: string): Promise<Group> {
  const [group] = await findGroups(db, { name });
  if (!group) throw new Refusal('not-found', `There is no group named ${name}.`);
  return group;
}

/** Everything that changes a group or the state of its cycles takes this lock first. */
export async function lockGroup(tx: Database, name: string): Promise<Group> {
  await tx.$executeRaw`SELECT FROM patch_group WHERE name = ${name} FOR NO KEY UPDATE`;
  return findGroup(tx, name);
}

export async function lockGroupById(tx: Database, id: number): Promise<Group | null> {
  await tx.$executeRaw`SELECT FROM patch_group WHERE id = ${id} FOR NO KEY UPDATE`;
  return (await findGroups(tx, { id }))[0] ?? null;
}

/**
 * Every change that can bear on what is pending ends with this. It drops the stored tally and asks for a
 * controller pass. The stored time lets the sweep make up for a lost job.
 */
export async function wakeGroup(tx: Database, outbox: Outbox, groupId: number, now: Date): Promise<void> {
  await tx.group.update({
    where: { id: groupId },
    data: { wakeAt: now, wakeSetAt: now, storedTally: Prisma.DbNull },
    select: { id: true },
  });
  await outbox.add(tx, [{ queue: 'control', data: { groupId } }]);
}
