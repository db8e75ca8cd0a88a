import { canonicalJson, hashOf } from '#libs/audit';
import { DAY_MS, earliest, isoOrNull, later } from '#libs/clock';
import { type Database, Prisma } from '#libs/store';
import { isEnough, observedDays, type Sample, SAMPLE_DAYS, sampleFor } from '#libs/strategy';
import { addBlindSpots, type BlindSpots, findBlindSpots } from './blind-spots.js';
import { weighRecords } from './evidence.js';
import { findLoneAdditions, findNextWithdrawal, revisionsOf, storedBy } from './feed-changes.js';
import type { Group } from './group.js';
import { findObservedFrom, findPastRecords, type PastPatch, toPastPatches } from './history.js';

/** The patches that arrived for a group over a span of time. */
export interface ArrivalSample extends Sample {
  endsAt: string;
  blindSpots: BlindSpots;
  /** The settings, software and clock that it was counted for. */
  key: string;
  /** Of the group's feeds, in order. */
  feedRevisions: number[];
  /** Null when no CVE fact has a bearing on it. */
  factsRevision: number | null;
  /** When it goes out of date with no event. */
  expiresAt: string | null;
}

/** What the estimates are made from. A new advisory is added to the last count, so it costs the same in any history. */
export async function sampleArrivals(db: Database, group: Group, now: Date): Promise<ArrivalSample> {
  const last = group.arrivalSample;
  if (!last || !isCurrent(last, group, now)) return count(db, group, now);
  if (String(last.feedRevisions) === String(revisionsOf(group))) return last;
  return (await extend(db, group, last, now)) ?? count(db, group, now);
}

function keyOf({ settings, feeds, hosts, softwareRevision, clockStartedAt }: Group): string {
  const { filters, since, weights, severity } = settings;
  const sources = [feeds.map(({ feed }) => feed.id), hosts.length > 0, softwareRevision];
  return hashOf(canonicalJson({ sources, filters, since, weights, severity, clockStartedAt }));
}

function isCurrent({ key, factsRevision, expiresAt }: ArrivalSample, group: Group, now: Date): boolean {
  return (
    key === keyOf(group) &&
    (factsRevision === null || factsRevision === group.factsRevision) &&
    (expiresAt === null || now < new Date(expiresAt))
  );
}

async function count(db: Database, group: Group, now: Date): Promise<ArrivalSample> {
  const start = group.clockStartedAt;
  // A release that lands meanwhile is left out, or the next look would add it a second time.
  const { patches, usesFacts, observedFrom, blindSpots } = await read(db, group, storedBy(group), now);
  const sampleAt = (at: Date): Sample => sampleFor(patches, observedFrom, start.getTime(), at.getTime());
  const endsAtStart = isEnough(sampleAt(start));
  // A sample that ends now grows old, and is counted again each day.
  const midnight = new Date((Math.floor(now.getTime() / DAY_MS) + 1) * DAY_MS);
  return {
    ...rounded(sampleAt(now)),
    endsAt: (endsAtStart ? start : now).toISOString(),
    blindSpots,
    key: keyOf(group),
    feedRevisions: revisionsOf(group),
    factsRevision: usesFacts ? group.factsRevision : null,
    expiresAt: isoOrNull(earliest([await findNextWithdrawal(db, group, now), endsAtStart ? null : midnight])),
  };
}

/** Null when the feeds have changed in a way that only a whole count can follow. */
async function extend(
  db: Database,
  group: Group,
  last: ArrivalSample,
  now: Date,
): Promise<ArrivalSample | null> {
  const ids = await findLoneAdditions(db, group, last.feedRevisions);
  if (!ids) return null;
  const added = await read(db, group, Prisma.sql`a.id = ANY (${ids}::int[])`, now);
  const [start, end] = [group.clockStartedAt.getTime(), Date.parse(last.endsAt)];
  const days = observedDays(added.observedFrom, end);
  // One that ends after the start is short of data, and any addition may change which year it covers.
  const endsAtStart = end === start && isEnough(last);
  if (!endsAtStart && (added.patches.length > 0 || days !== last.days)) return null;

  const inYear = added.patches.filter(({ at }) => at <= end);
  const totalSeverity = inYear.reduce((sum, { severity }) => sum + severity, last.totalSeverity);
  const expiresAt = last.expiresAt === null ? null : new Date(last.expiresAt);
  return {
    ...last,
    ...rounded({ size: last.size + inYear.length, totalSeverity, days }),
    blindSpots: addBlindSpots(last.blindSpots, added.blindSpots),
    feedRevisions: revisionsOf(group),
    factsRevision: added.usesFacts ? group.factsRevision : last.factsRevision,
    expiresAt: isoOrNull(earliest([expiresAt, await findNextWithdrawal(db, group, now)])),
  };
}

interface Reading {
  patches: PastPatch[];
  usesFacts: boolean;
  observedFrom: number | null;
  blindSpots: BlindSpots;
}

async function read(db: Database, group: Group, among: Prisma.Sql, now: Date): Promise<Reading> {
  const start = group.clockStartedAt;
  // The clock of another process may be a little ahead.
  const span = { after: later(start, -SAMPLE_DAYS * DAY_MS), upTo: start > now ? start : now };
  const records = await findPastRecords(db, group, span, now, among);
  return {
    patches: toPastPatches(await weighRecords(db, group, records)),
    usesFacts: group.settings.severity.model !== 'bands' || records.some(({ band }) => band === 'unrated'),
    observedFrom: await findObservedFrom(db, group),
    blindSpots: await findBlindSpots(db, group, among),
  };
}

/** So that the order of adding does not show. */
function rounded(sample: Sample): Sample {
  return { ...sample, totalSeverity: Number(sample.totalSeverity.toPrecision(12)) };
}
