import { advisories, amount, counted, duration } from '#libs/phrases';
import { NVD_NOTICE, type Preset } from '#libs/protocols';
import type { Feed, RejectedDocument } from '#libs/sources';
import { fields, table, when } from '../terminal/table.js';
import { noteList } from './advisories.js';

export function feedTable(feeds: Feed[]): string {
  return table(
    feeds,
    {
      FEED: ({ name }) => name,
      KIND: ({ kind }) => kind,
      HEALTH: ({ health }) => health,
      ADVISORIES: ({ advisoryCount }) => advisoryCount,
      'CVE FACTS': ({ factCount }) => factCount,
      'SET ASIDE': ({ rejectedCount }) => rejectedCount,
      'LAST LOADED': ({ lastSuccessAt }) => when(lastSuccessAt),
      ERROR: ({ lastError }) => lastError,
    },
    'There are no feeds yet. Use `patchtide import` or `patchtide feed add`.',
  );
}

export function presetTable(presets: Preset[]): string {
  return table(presets, {
    PRESET: ({ name }) => name,
    VENDOR: ({ title }) => title,
    GIVES: ({ provides }) => provides,
    PROTOCOL: ({ kind }) => kind,
    URL: ({ url }) => url,
  });
}

export function rejectedTable(documents: RejectedDocument[]): string {
  return table(documents, {
    SEEN: ({ seenAt }) => when(seenAt),
    'DOCUMENT AND REASON': ({ document, reason }) => `${document}: ${reason}`,
  });
}

export function describeFeed(feed: Feed): string[] {
  const { name, rejectedCount, intervalMinutes } = feed;
  const facts = fields({
    Feed: `${name} (${feed.health})`,
    Source:
      feed.url ?? (feed.folder ? `folder ${feed.folder}` : `uploads: patchtide import FILE --feed ${name}`),
    Polled: intervalMinutes && `every ${duration(intervalMinutes / 1440)}`,
    'Stale after': feed.staleAfterHours && duration(feed.staleAfterHours / 24),
    Encoding: feed.encoding,
    'Date order': feed.dateOrder,
    Protocol: feed.url && feed.kind,
    Credential: feed.credential,
    Ecosystem: feed.ecosystem,
    Holds:
      feed.factCount > 0
        ? `${counted(feed.factCount, 'CVE fact')}, ${advisories(feed.advisoryCount)}`
        : advisories(feed.advisoryCount),
    'Set aside':
      rejectedCount > 0 ? `${amount(rejectedCount)} (see \`patchtide feed rejected ${name}\`)` : null,
    'Last loaded': when(feed.lastSuccessAt),
    Polling: feed.progress,
    Error: feed.lastError,
  });
  return [
    facts,
    ...noteList('Could not be had', feed.missing, feed.missingCount),
    ...(feed.kind === 'nvd' ? [NVD_NOTICE] : []),
  ];
}
