import { joinBulletinEntries, mergeFacts, StagedRelease } from '#libs/advisories';
import type { AuditEvent } from '#libs/audit';
import { batchesOf, type ParsedRelease, type Spooled, stageCombined } from '#libs/parsing';
import { advisories } from '#libs/phrases';
import type { BulkLoad, Database, FeedRow, Store } from '#libs/store';
import type { DocumentNote, SyncResult } from './feed-schemas.js';
import type { Extent } from './polling/source.js';
import { setAside } from './set-aside.js';

export const NOTES_SHOWN = 100;

export interface Merged {
  result: SyncResult;
  events: AuditEvent[];
  /** Whether there is anything new to tell: a change, or another document set aside. */
  isNews: boolean;
  /** Set when a whole export lacks more than can be believed. */
  shortfall: DocumentNote | null;
}

interface Target {
  feed: FeedRow;
  actor: string;
  extent: Extent;
  now: Date;
}

/** Brings a feed's advisories, facts and rejections up to a release. The caller holds the feed's lock. */
export async function mergeRelease(
  store: Store,
  tx: Database,
  target: Target,
  release: ParsedRelease,
): Promise<Merged> {
  const { feed, actor, extent, now } = target;
  const { skipped, rejected, rejectedCount, warnings, warningCount } = release;
  const load = (spooled: Spooled): BulkLoad => store.bulkLoad(tx, spooled.columns, batchesOf(spooled));
  const staged = await StagedRelease.begin(tx, feed, now);
  await staged.add(load(release.advisories));

  const stillRejected = rejected.map(({ document }) => document);
  if (extent === 'changes') await staged.clearRejections(stillRejected);
  else
    await tx.rejectedDocument.deleteMany({ where: { feedId: feed.id, document: { notIn: stillRejected } } });
  const newlyRejected = await setAside(tx, feed, rejected, now);
  if (release.hasBulletins) await joinBulletinEntries(tx, feed.id, stageCombined);

  // A document that could not be read may be the very one that seems absent.
  const lacking = extent === 'all-advisories' && rejectedCount === 0 ? await staged.withdrawAbsent() : 0;
  const { counts, events } = await staged.merge(actor);
  const facts =
    release.factCount > 0
      ? await mergeFacts(tx, feed.id, load(release.facts), release.hasWholeKev)
      : { added: 0, changed: 0, removed: 0 };

  const result: SyncResult = {
    feed: feed.name,
    ...counts,
    outdated: counts.outdated - release.combinedCount,
    facts: { read: release.factCount, ...facts },
    skipped,
    rejectedCount,
    rejected: rejected.slice(0, NOTES_SHOWN),
    warningCount,
    warnings: warnings.slice(0, NOTES_SHOWN),
  };
  const reason = `It lacks ${advisories(lacking)} that it had before. That is too many to believe, so they are kept.`;
  return {
    result,
    events,
    isNews: changesAdvisories(result) || changesFacts(result) || newlyRejected > 0,
    shortfall: lacking > 0 ? { document: 'the whole export', reason } : null,
  };
}

export function changesAdvisories({ added, revised }: SyncResult): boolean {
  return added + revised > 0;
}

export function changesFacts({ facts }: SyncResult): boolean {
  return facts.added + facts.changed + facts.removed > 0;
}
