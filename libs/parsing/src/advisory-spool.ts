import { hash } from 'node:crypto';
import type { StagedAdvisory } from '#libs/advisories';
import type { Advisory } from '#libs/feeds';
import { identityNames, lastFixIn, lookupName } from '#libs/patches';
import { combineBulletins } from './bulletins.js';
import { type Columns, fromRows } from './copy-rows.js';
import { combineRepeats, repeatKey } from './repeats.js';
import { batchesOf, Spool, type Spooled } from './spool.js';

type Column = Exclude<keyof StagedAdvisory, 'onlyGainsBulletins'>;

const COLUMNS = {
  id: 'text',
  document: 'text',
  aliases: 'list',
  upstream: 'list',
  names: 'list',
  packages: 'list',
  title: 'text',
  url: 'text',
  published: 'text',
  publishedIsInferred: 'plain',
  modified: 'text',
  withdrawnAt: 'text',
  lastEntryFixAt: 'text',
  cves: 'list',
  cvss: 'plain',
  cvssVector: 'text',
  vendorSeverity: 'text',
  band: 'text',
  hasFix: 'plain',
  affected: 'json',
  meaningHash: 'text',
  bulletin: 'text',
} satisfies Record<Column, Columns[string]>;

/** Writes advisories as the database stages them. */
export class AdvisorySpool {
  readonly ecosystems = new Set<string>();
  private readonly spool: Spool;
  private readonly seen = new Set<string>();
  private readonly repeated = new Set<string>();

  constructor(path: string) {
    this.spool = new Spool(path, COLUMNS);
  }

  add(advisory: Advisory, document: string): void {
    const key = repeatKey(advisory);
    (this.seen.has(key) ? this.repeated : this.seen).add(key);
    for (const { ecosystem } of advisory.affected) if (ecosystem) this.ecosystems.add(ecosystem);
    this.spool.add(stage(advisory, document));
  }

  /** Appends one combined record for each repeated one, which wins by coming last. */
  async finish(): Promise<{ advisories: Spooled; combinedCount: number }> {
    const written = this.spool.flush();
    if (this.repeated.size === 0) return { advisories: written, combinedCount: 0 };

    const combined = new Map<string, StagedAdvisory>();
    for await (const batch of batchesOf(written)) {
      for (const record of fromRows(COLUMNS, batch.toString()) as Iterable<StagedAdvisory>) {
        const key = repeatKey(record);
        if (!this.repeated.has(key)) continue;
        // A copy, since the record's strings are parts of the batch and would keep all of it in memory.
        const kept = structuredClone(record);
        const earlier = combined.get(key);
        combined.set(key, earlier ? combineRepeats(earlier, kept) : kept);
      }
    }
    for (const record of combined.values()) this.spool.add(stage(record, record.document));
    return { advisories: this.spool.flush(), combinedCount: combined.size };
  }
}

/** The entries of one advisory in several bulletins, as the one record to store. */
export function stageCombined(entries: StagedAdvisory[]): StagedAdvisory {
  const combined = combineBulletins(entries);
  return { ...stage(combined, combined.document), affected: combined.affected } as StagedAdvisory;
}

function stage(advisory: Advisory, document: string): Record<Column, unknown> {
  const { aliases, upstream, withdrawnAt, cves, cvss, band, hasFix, affected } = advisory;
  const published = advisory.publishedIsInferred ? null : advisory.published;
  const lists = [aliases.toSorted(), upstream.toSorted(), cves.toSorted()];
  const entries = affected.map((entry) => JSON.stringify(entry));
  // Sorted, so that the order of entries has no meaning.
  const meaning =
    JSON.stringify([lists, published, withdrawnAt, cvss, band, hasFix]) + entries.toSorted().join();

  const packages = new Set<string>();
  for (const entry of affected) if (entry.hasFix && entry.package) packages.add(lookupName(entry.package));
  // Spelled out: a spread with further fields takes V8's slow path, which cost a tenth of a load.
  return {
    id: advisory.id,
    document,
    aliases,
    upstream,
    names: identityNames(advisory),
    packages: [...packages],
    title: advisory.title,
    url: advisory.url,
    published: advisory.published,
    publishedIsInferred: advisory.publishedIsInferred,
    modified: advisory.modified,
    withdrawnAt,
    lastEntryFixAt: lastFixIn(affected),
    cves,
    cvss,
    cvssVector: advisory.cvssVector,
    vendorSeverity: advisory.vendorSeverity,
    band,
    hasFix,
    affected: `[${entries.join()}]`,
    meaningHash: hash('sha256', meaning, 'base64url'),
    bulletin: advisory.bulletin,
  };
}
