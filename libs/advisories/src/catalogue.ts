import { Injectable, Module } from '@nestjs/common';
import { Clock } from '#libs/clock';
import { Refusal } from '#libs/errors';
import { type Page, toPage } from '#libs/fields';
import { Store } from '#libs/store';
import type { AdvisoryContent, AdvisoryDetail, AdvisoryQuery, AdvisorySummary } from './advisory-schemas.js';
import { toContent, toSummary } from './views.js';

@Injectable()
export class AdvisoryCatalogue {
  constructor(
    private readonly store: Store,
    private readonly clock: Clock,
  ) {}

  /** The most recently stored first. */
  async list({ feed, id, cve, band, limit, cursor }: AdvisoryQuery): Promise<Page<AdvisorySummary>> {
    const feedId = feed ? await this.feedId(feed) : undefined;
    // Given the chance, PostgreSQL walks the whole table in the order of ids. So a CVE is looked up apart, and a
    // feed is a range, which only the feed's own index gives in order.
    const rows = await this.store.db.advisory.findMany({
      where: {
        id: { lt: cursor, in: cve ? await this.idsFixing(cve.toUpperCase()) : undefined },
        feedId: { gte: feedId, lte: feedId },
        vendorId: id,
        band,
      },
      omit: { affected: true },
      include: { feed: { select: { name: true } } },
      orderBy: feed ? [{ feedId: 'desc' }, { id: 'desc' }] : { id: 'desc' },
      take: limit + 1,
    });
    const now = this.clock.now();
    return toPage(
      rows,
      limit,
      (row) => row.id,
      (row) => toSummary(row, row.feed.name, now),
    );
  }

  async get(feed: string, id: string): Promise<AdvisoryDetail> {
    const row = await this.store.db.advisory.findUnique({
      where: { feedId_vendorId: { feedId: await this.feedId(feed), vendorId: id } },
      include: { revisions: { orderBy: { revision: 'desc' } } },
    });
    if (!row) throw new Refusal('not-found', `Feed ${feed} has no advisory ${id}.`);
    return {
      ...toSummary(row, feed, this.clock.now()),
      affected: toContent(row).affected,
      earlierRevisions: row.revisions.map(({ content, replacedAt }) => ({
        ...(content as AdvisoryContent),
        replacedAt: replacedAt.toISOString(),
      })),
    };
  }

  private async idsFixing(cve: string): Promise<number[]> {
    const rows = await this.store.db.$queryRaw<
      { id: number }[]
    >`SELECT id FROM advisory WHERE cves @> ${[cve]}::text[]`;
    return rows.map(({ id }) => id);
  }

  private async feedId(name: string): Promise<number> {
    const feed = await this.store.db.feed.findUnique({ where: { name }, select: { id: true } });
    if (!feed) throw new Refusal('not-found', `There is no feed named ${name}.`);
    return feed.id;
  }
}

@Module({ providers: [AdvisoryCatalogue], exports: [AdvisoryCatalogue] })
export class AdvisoriesModule {}
