import type { AuditEvent } from '#libs/audit';
import { asJson, type BulkLoad, type Database, type FeedRow, Prisma } from '#libs/store';
import { revise, revisionEvent, type StagedAdvisory } from './revision.js';
import { STAGED_COLUMNS, withIsoTimes } from './staged-columns.js';
import { toContent } from './views.js';

export interface MergeCounts {
  added: number;
  revised: number;
  unchanged: number;
  /** Older than the stored revision, or than another in the same release. */
  outdated: number;
}

const REVISION_BATCH_SIZE = 200;

// Every other append waits while these are hashed. The revision table still keeps them all.
const MAX_AUDITED_REVISIONS = 5000;
// More than this gone at once is a broken export, not a vendor's decision.
const MAX_ABSENT_SHARE = 0.1;

/**
 * One release of a feed, gathered in a temporary table and merged in one transaction, so that no
 * group ever sees a part of it. The caller holds the feed's row lock.
 */
export class StagedRelease {
  private constructor(
    private readonly tx: Database,
    private readonly feed: FeedRow,
    private readonly now: Date,
  ) {}

  static async begin(tx: Database, feed: FeedRow, now: Date): Promise<StagedRelease> {
    await tx.$executeRaw`CREATE TEMPORARY TABLE staged (position serial, ${STAGED_COLUMNS}) ON COMMIT DROP`;
    return new StagedRelease(tx, feed, now);
  }

  /** The rows are StagedAdvisory, which this process never has to parse. */
  add(load: BulkLoad): Promise<void> {
    return load('staged');
  }

  /** Takes documents that now load off the feed's list of rejected ones. */
  async clearRejections(stillRejected: string[]): Promise<number> {
    return this.tx.$executeRaw`
      DELETE FROM rejected_document
      WHERE feed_id = ${this.feed.id} AND document IN (SELECT document FROM staged)
        AND document <> ALL (${stillRejected}::text[])`;
  }

  /**
   * For a release that holds the whole source: stages a withdrawal for each advisory that it lacks.
   * Resolves to how many it lacks when they are too many to believe, and otherwise to 0.
   */
  async withdrawAbsent(): Promise<number> {
    const absent = Prisma.sql`
      FROM advisory a WHERE a.feed_id = ${this.feed.id} AND a.withdrawn_at IS NULL
        AND NOT EXISTS (SELECT FROM staged s WHERE s.id = a.vendor_id)
        AND (a.modified > (SELECT max(modified) FROM staged)) IS NOT TRUE`;
    const [{ count } = { count: 0 }] = await this.tx.$queryRaw<
      { count: number }[]
    >`SELECT count(*)::int ${absent}`;
    if (count > Math.max(1, MAX_ABSENT_SHARE * this.feed.advisoryCount)) return count;
    await this.tx.$executeRaw`
      INSERT INTO staged (
        id, aliases, names, upstream, packages, title, url, published, modified, "withdrawnAt", cves, cvss,
        "cvssVector", "vendorSeverity", band, "hasFix", affected, "meaningHash")
      SELECT vendor_id, aliases, names, upstream, packages, title, url, published, modified, ${this.now}, cves, cvss,
        cvss_vector, vendor_severity, band, has_fix, affected, 'absent' ${absent}`;
    return 0;
  }

  async merge(actor: string): Promise<{ counts: MergeCounts; events: AuditEvent[] }> {
    await this.tx.$executeRaw`ANALYZE staged (id, position)`;
    const outdated = await this.dropOutdated();
    const unchanged = await this.dropUnchanged();
    const { revised, events } = await this.reviseKnown(actor);
    const added = await this.insertNew();
    return { counts: { added, revised, unchanged, outdated }, events };
  }

  private async dropOutdated(): Promise<number> {
    const repeated = await this.tx.$executeRaw`
      DELETE FROM staged s USING (
        SELECT position, row_number() OVER (PARTITION BY id ORDER BY modified DESC NULLS LAST, position DESC) AS rank
        FROM staged
      ) ranked
      WHERE ranked.position = s.position AND ranked.rank > 1`;
    const older = await this.tx.$executeRaw`
      DELETE FROM staged s USING advisory a
      WHERE a.feed_id = ${this.feed.id} AND a.vendor_id = s.id AND s.modified < a.modified`;
    return repeated + older;
  }

  /** A new wording or time stamp is kept, but makes no revision and wakes no group. */
  private async dropUnchanged(): Promise<number> {
    const sameMeaning = Prisma.sql`
      a.feed_id = ${this.feed.id} AND a.vendor_id = s.id AND a.meaning_hash = s."meaningHash"`;
    const wording = Prisma.raw(`s.title, s.url, s.modified, s."cvssVector", s."vendorSeverity"`);
    await this.tx.$executeRaw`
      UPDATE advisory a SET (title, url, modified, cvss_vector, vendor_severity) = (${wording})
      FROM staged s
      WHERE ${sameMeaning}
        AND (a.title, a.url, a.modified, a.cvss_vector, a.vendor_severity) IS DISTINCT FROM (${wording})`;
    return this.tx.$executeRaw`DELETE FROM staged s USING advisory a WHERE ${sameMeaning}`;
  }

  private async reviseKnown(actor: string): Promise<{ revised: number; events: AuditEvent[] }> {
    const known = await this.tx.$queryRaw<{ id: number }[]>`
      SELECT a.id FROM staged s JOIN advisory a ON a.feed_id = ${this.feed.id} AND a.vendor_id = s.id
      ORDER BY s."withdrawnAt" IS NOT DISTINCT FROM a.withdrawn_at, s.band = a.band, s.position`;
    if (known.length > REVISION_BATCH_SIZE) await this.tx.$executeRaw`CREATE INDEX ON staged (id)`;

    const events: AuditEvent[] = [];
    for (let start = 0; start < known.length; start += REVISION_BATCH_SIZE) {
      const ids = known.slice(start, start + REVISION_BATCH_SIZE).map(({ id }) => id);
      const batchEvents = await this.reviseBatch(ids, actor);
      if (events.length < MAX_AUDITED_REVISIONS) events.push(...batchEvents);
    }
    return { revised: known.length, events };
  }

  private async reviseBatch(ids: number[], actor: string): Promise<AuditEvent[]> {
    const rows = await this.tx.advisory.findMany({ where: { id: { in: ids } }, orderBy: { id: 'asc' } });
    const taken = await this.tx.$queryRaw<{ content: StagedAdvisory }[]>`
      DELETE FROM staged s WHERE id = ANY (${rows.map((row) => row.vendorId)}::text[])
      RETURNING to_jsonb(s) AS content`;
    const incoming = new Map(taken.map(({ content }) => [content.id, withIsoTimes(content)]));
    const changes = rows.flatMap((row) => {
      const next = incoming.get(row.vendorId);
      return next ? [{ row, before: toContent(row), after: revise(row, next, this.now) }] : [];
    });

    await this.tx.advisoryRevision.createMany({
      data: changes.map(({ row, before }) => ({
        advisoryId: row.id,
        revision: row.revision,
        content: asJson(before),
        replacedAt: this.now,
      })),
    });
    await this.tx.$executeRaw`
      UPDATE advisory a SET
        aliases = s.aliases, names = s.names, upstream = s.upstream, packages = s.packages,
        title = s.title, url = s.url, published = s.published,
        modified = s.modified, withdrawn_at = s."withdrawnAt", cves = s.cves, cvss = s.cvss,
        cvss_vector = s."cvssVector", vendor_severity = s."vendorSeverity", band = s.band, has_fix = s."hasFix",
        affected = s.affected, meaning_hash = s."meaningHash", arrived_at = s."arrivedAt",
        last_fix_at = greatest(s."arrivedAt", s."lastEntryFixAt"),
        revision = a.revision + 1, feed_revision = ${this.feed.revision + 1}
      FROM jsonb_to_recordset(${JSON.stringify(changes.map(({ after }) => after))}::text::jsonb)
        AS s(${STAGED_COLUMNS}, "arrivedAt" timestamptz)
      WHERE a.feed_id = ${this.feed.id} AND a.vendor_id = s.id`;
    return changes.map(({ before, after }) => revisionEvent(this.feed.name, before, after, actor));
  }

  private insertNew(): Promise<number> {
    // An undated advisory arrives when it is first seen, except in the first load, which is history.
    const undatedArrival = this.feed.advisoryCount > 0 ? this.now : null;
    const arrival = Prisma.sql`coalesce(published, ${undatedArrival}::timestamptz)`;
    return this.tx.$executeRaw`
      INSERT INTO advisory (
        feed_id, vendor_id, aliases, names, title, url, published, modified, withdrawn_at, cves, cvss,
        cvss_vector, vendor_severity, band, has_fix, affected, meaning_hash, arrived_at, last_fix_at,
        upstream, packages, revision, feed_revision, first_seen_at)
      SELECT
        ${this.feed.id}, id, aliases, names, title, url, published, modified, "withdrawnAt", cves, cvss,
        "cvssVector", "vendorSeverity", band, "hasFix", affected, "meaningHash", ${arrival},
        greatest(${arrival}, s."lastEntryFixAt"), upstream, packages, 1, ${this.feed.revision + 1}, ${this.now}
      FROM staged s ORDER BY published NULLS FIRST, position`;
  }
}
