// Reasons why an empty pending list may not mean that all is well.
import { advisories } from '#libs/phrases';
import { type Database, Prisma } from '#libs/store';
import type { Group } from './group.js';
import { hasInventories } from './records.js';
import { dueAt, hasNameFilters, inFeeds } from './scope.js';

export interface BlindSpots {
  undated: number;
  /** Patches that name nothing for the filters to match. */
  unnamed: number;
  isAnyMatched: boolean;
}

/** `among` is a condition on the advisory `a`. */
export async function findBlindSpots(db: Database, group: Group, among: Prisma.Sql): Promise<BlindSpots> {
  const { filters, since } = group.settings;
  const patches = Prisma.sql`FROM advisory a WHERE ${inFeeds(group)} AND ${among} AND a.has_fix`;
  const ofFilters = hasNameFilters(filters)
    ? Prisma.sql`
        (SELECT count(*)::int ${patches} AND a.last_fix_at >= ${new Date(since)} AND a.affected = '[]') AS unnamed,
        EXISTS (SELECT ${patches} AND ${dueAt(filters)} IS NOT NULL) AS "isAnyMatched"`
    : Prisma.sql`0 AS unnamed, true AS "isAnyMatched"`;
  const [spots] = await db.$queryRaw<[BlindSpots]>`
    SELECT (SELECT count(*)::int ${patches} AND a.last_fix_at IS NULL) AS undated, ${ofFilters}`;
  return spots;
}

export function addBlindSpots(one: BlindSpots, other: BlindSpots): BlindSpots {
  return {
    undated: one.undated + other.undated,
    unnamed: one.unnamed + other.unnamed,
    isAnyMatched: one.isAnyMatched || other.isAnyMatched,
  };
}

export function describeBlindSpots({ undated, unnamed, isAnyMatched }: BlindSpots, group: Group): string[] {
  const hasAdvisories = group.feeds.some(({ feed }) => feed.advisoryCount > 0);
  return [
    undated > 0 &&
      !hasInventories(group) &&
      `Taken for history because they have no date: ${advisories(undated)}.`,
    unnamed > 0 && `Left out because they name nothing for the filters to match: ${advisories(unnamed)}.`,
    hasAdvisories &&
      !isAnyMatched &&
      'The filters match no patch in the whole history of the feeds. Check their spelling.',
  ].filter((spot) => spot !== false);
}
