import { type BulkLoad, type Database, Prisma } from '#libs/store';

export interface FactCounts {
  added: number;
  changed: number;
  removed: number;
}

const COLUMNS = Prisma.raw(
  'cve text COLLATE "C", source text COLLATE "C", "asOf" timestamptz, probability float8, cvss float8, "isExploited" boolean, details jsonb',
);

/** Stores a release's CVE facts. An older statement never replaces a newer one. The caller holds the feed's lock. */
export async function mergeFacts(
  tx: Database,
  feedId: number,
  load: BulkLoad,
  hasWholeKev: boolean,
): Promise<FactCounts> {
  await tx.$executeRaw`CREATE TEMPORARY TABLE staged_fact (${COLUMNS}) ON COMMIT DROP`;
  await load('staged_fact');
  await tx.$executeRaw`ANALYZE staged_fact (cve, source)`;
  const removed = await settleKev(tx, feedId, hasWholeKev);

  const latest = Prisma.raw(`(
    SELECT DISTINCT ON (cve, source) * FROM staged_fact ORDER BY cve, source, "asOf" DESC NULLS LAST) s`);
  const isSameFact = Prisma.sql`f.cve = s.cve AND f.source = s.source AND f.feed_id = ${feedId}`;
  const values = Prisma.raw('s."asOf", s.probability, s.cvss, coalesce(s."isExploited", false), s.details');
  const changed = await tx.$executeRaw`
    UPDATE cve_fact f SET (as_of, probability, cvss, is_exploited, details) = (${values})
    FROM ${latest}
    WHERE ${isSameFact} AND (s."asOf" < f.as_of) IS NOT TRUE
      AND (f.as_of, f.probability, f.cvss, f.is_exploited, f.details) IS DISTINCT FROM (${values})`;
  const added = await tx.$executeRaw`
    INSERT INTO cve_fact (cve, source, feed_id, as_of, probability, cvss, is_exploited, details)
    SELECT s.cve, s.source, ${feedId}, ${values} FROM ${latest}
    WHERE NOT EXISTS (SELECT FROM cve_fact f WHERE ${isSameFact})`;
  return { added, changed, removed };
}

/** KEV has no change log: what a whole catalogue lacks has been delisted. An older catalogue says nothing. */
async function settleKev(tx: Database, feedId: number, isWhole: boolean): Promise<number> {
  if (!isWhole) return 0;
  const ofThisFeed = Prisma.sql`source = 'kev' AND feed_id = ${feedId}`;
  // The CSV edition has no date of its own, but its newest entry dates it.
  const edition = (asOf: string): Prisma.Sql =>
    Prisma.raw(`coalesce(${asOf}, (details->>'addedOn')::timestamptz)`);
  const older = await tx.$executeRaw`
    DELETE FROM staged_fact WHERE source = 'kev'
      AND (SELECT max(${edition('"asOf"')}) FROM staged_fact WHERE source = 'kev')
        < (SELECT max(${edition('as_of')}) FROM cve_fact WHERE ${ofThisFeed})`;
  if (older > 0) return 0;
  return tx.$executeRaw`
    DELETE FROM cve_fact WHERE ${ofThisFeed} AND EXISTS (SELECT FROM staged_fact WHERE source = 'kev')
      AND cve NOT IN (SELECT cve FROM staged_fact WHERE source = 'kev')`;
}
