import { join } from 'node:path';
import { type CveFact, readAdvisories, type ReadOptions } from '#libs/feeds';
import { AdvisorySpool } from './advisory-spool.js';
import type { Columns } from './copy-rows.js';
import { Spool, type Spooled } from './spool.js';

interface Note {
  document: string;
  reason: string;
}

/** A source that has been read to its end. */
export interface ParsedRelease {
  advisories: Spooled;
  advisoryCount: number;
  /** How many were added at the end of the file to replace records that it repeats. */
  combinedCount: number;
  ecosystems: string[];
  hasBulletins: boolean;
  facts: Spooled;
  factCount: number;
  factSources: string[];
  hasWholeKev: boolean;
  skipped: number;
  rejectedCount: number;
  rejected: Note[];
  warningCount: number;
  warnings: Note[];
}

const MAX_NOTES = 10_000;
const FACT_COLUMNS: Columns = {
  cve: 'text',
  source: 'text',
  asOf: 'text',
  probability: 'plain',
  cvss: 'plain',
  isExploited: 'plain',
  details: 'json',
};

export async function parseRelease(
  path: string,
  options: ReadOptions,
  folder: string,
): Promise<ParsedRelease> {
  const advisories = new AdvisorySpool(join(folder, 'advisories'));
  const facts = new Spool(join(folder, 'facts'), FACT_COLUMNS);
  const found = {
    advisoryCount: 0,
    factCount: 0,
    hasBulletins: false,
    hasWholeKev: false,
    skipped: 0,
    rejectedCount: 0,
    warningCount: 0,
  };
  const factSources = new Set<string>();
  const rejected: Note[] = [];
  const warnings: Note[] = [];

  for await (const reading of readAdvisories(path, options)) {
    const { document } = reading;
    switch (reading.kind) {
      case 'skipped':
        found.skipped += 1;
        break;
      case 'rejected':
        if (++found.rejectedCount <= MAX_NOTES) rejected.push({ document, reason: reading.reason });
        break;
      case 'facts':
        found.factCount += reading.facts.length;
        found.hasWholeKev ||= reading.isWholeCatalogue;
        for (const fact of reading.facts) {
          factSources.add(fact.source);
          facts.add(stageFact(fact));
        }
        break;
      case 'advisory':
        for (const reason of reading.warnings) {
          if (++found.warningCount <= MAX_NOTES) warnings.push({ document, reason });
        }
        found.advisoryCount += 1;
        found.hasBulletins ||= reading.advisory.bulletin !== undefined;
        advisories.add(reading.advisory, document);
    }
  }
  return {
    ...(await advisories.finish()),
    facts: facts.flush(),
    ...found,
    ecosystems: [...advisories.ecosystems],
    factSources: [...factSources],
    rejected,
    warnings,
  };
}

/** The columns of the fact table. EPSS's percentile is left out: it shifts daily and decides nothing. */
function stageFact(fact: CveFact): object {
  if (fact.source === 'epss') {
    return { cve: fact.cve, source: fact.source, asOf: fact.asOf, probability: fact.probability };
  }
  const { cve, source, asOf, ...rest } = fact;
  const details = JSON.stringify(rest);
  if (fact.source === 'kev') return { cve, source, asOf, isExploited: true, details };
  return {
    cve,
    source,
    asOf,
    cvss: fact.isRejected ? null : fact.cvss,
    isExploited: fact.isKnownExploited,
    details,
  };
}
