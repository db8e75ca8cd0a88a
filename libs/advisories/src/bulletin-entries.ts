import type { Database } from '#libs/store';
import type { StagedAdvisory } from './revision.js';
import { STAGED_COLUMNS, withIsoTimes } from './staged-columns.js';

const BATCH_SIZE = 100;

/**
 * Microsoft lists some CVEs in several months, each time with other products, and a poll brings only the months
 * that changed. So each month's latest entry is kept, and a staged advisory that has several is replaced by
 * their combination. The caller holds the feed's lock.
 */
export async function joinBulletinEntries(
  tx: Database,
  feedId: number,
  combine: (entries: StagedAdvisory[]) => StagedAdvisory,
): Promise<void> {
  const revised = await tx.$queryRaw<{ id: string }[]>`
    SELECT s.id FROM staged s JOIN bulletin_entry known ON (feed_id, vendor_id, known.bulletin) = (${feedId}, s.id, s.bulletin)
    WHERE fields->>'meaningHash' <> s."meaningHash" AND (s.modified < known.modified) IS NOT TRUE`;
  const revisedIds = new Set(revised.map(({ id }) => id));
  await tx.$executeRaw`
    INSERT INTO bulletin_entry AS known (feed_id, vendor_id, bulletin, modified, fields, affected)
    SELECT DISTINCT ON (id, bulletin) ${feedId}, id, bulletin, modified,
      jsonb_build_object(
        'title', title, 'published', published, 'cvss', cvss, 'cvssVector', "cvssVector",
        'vendorSeverity', "vendorSeverity", 'band', band, 'hasFix', "hasFix", 'meaningHash', "meaningHash"),
      affected
    FROM staged WHERE bulletin IS NOT NULL ORDER BY id, bulletin, modified DESC NULLS LAST, position DESC
    ON CONFLICT (feed_id, vendor_id, bulletin) DO UPDATE
      SET (modified, fields, affected) = (excluded.modified, excluded.fields, excluded.affected)
      WHERE (excluded.modified < known.modified) IS NOT TRUE
        AND (known.modified, known.fields) IS DISTINCT FROM (excluded.modified, excluded.fields)`;

  await tx.$executeRaw`CREATE INDEX ON staged (id)`;
  const spread = await tx.$queryRaw<{ id: string }[]>`
    SELECT DISTINCT id FROM staged s
    WHERE bulletin IS NOT NULL AND (SELECT count(*) FROM bulletin_entry WHERE feed_id = ${feedId} AND vendor_id = s.id) > 1`;
  for (let start = 0; start < spread.length; start += BATCH_SIZE) {
    const ids = spread.slice(start, start + BATCH_SIZE).map(({ id }) => id);
    const advisories = await tx.$queryRaw<{ entries: StagedAdvisory[] }[]>`
      WITH taken AS (DELETE FROM staged WHERE id = ANY (${ids}::text[]) RETURNING *)
      SELECT (
        SELECT jsonb_agg(s.shared || fields || jsonb_build_object('bulletin', bulletin, 'modified', modified, 'affected', affected))
        FROM bulletin_entry WHERE feed_id = ${feedId} AND vendor_id = s.id) AS entries
      FROM (SELECT DISTINCT ON (id) id, to_jsonb(taken) - 'affected' AS shared FROM taken) s`;
    const combined = advisories
      .map(({ entries }) => combine(entries.map(withIsoTimes)))
      .map((advisory) => ({ ...advisory, onlyGainsBulletins: !revisedIds.has(advisory.id) }));
    await tx.$executeRaw`
      INSERT INTO staged SELECT nextval('staged_position_seq'), *
      FROM jsonb_to_recordset(${JSON.stringify(combined)}::text::jsonb) AS s(${STAGED_COLUMNS})`;
  }
}
