import type { AuditEvent } from '#libs/audit';
import { isoOrNull } from '#libs/clock';
import type { Advisory, Affected } from '#libs/feeds';
import { lastFixIn } from '#libs/patches';
import type { AdvisoryRow } from '#libs/store';
import type { AdvisoryContent } from './advisory-schemas.js';
import { toContent } from './views.js';

/** An advisory on its way into the database. */
export interface StagedAdvisory extends Advisory {
  document: string;
  names: string[];
  packages: string[];
  lastEntryFixAt: string | null;
  meaningHash: string;
  /** It differs from the stored one only by further bulletins, which date their own fixes. */
  onlyGainsBulletins?: boolean;
}

export interface Revision extends StagedAdvisory {
  arrivedAt: string | null;
}

/** Carries what only the sequence of revisions can tell, namely when a fix came, into the next revision. */
export function revise(row: AdvisoryRow, incoming: StagedAdvisory, now: Date): Revision {
  const stored = toContent(row);
  const { modified } = incoming;
  const isDated = modified !== null && modified > (stored.modified ?? stored.published ?? '');
  const revisedAt = isDated ? modified : now.toISOString();
  const fixTime = incoming.onlyGainsBulletins ? null : revisedAt;

  // An edit is not a new arrival.
  const isGuess = incoming.publishedIsInferred || incoming.published === null;
  const published = isGuess ? (stored.published ?? incoming.published) : incoming.published;

  const storedArrival = isoOrNull(row.arrivedAt);
  const hadLateFix = stored.published !== null && storedArrival !== stored.published;
  let arrivedAt = hadLateFix ? storedArrival : (published ?? storedArrival);
  if (incoming.hasFix && !stored.hasFix) arrivedAt = fixTime ?? arrivedAt;

  const affected = dateFixes(stored.affected, incoming, fixTime);
  return { ...incoming, published, arrivedAt, affected, lastEntryFixAt: lastFixIn(affected) };
}

/**
 * A fix came later if its entry was known without one, or if it is for a package that the advisory has gained.
 * Vendors also rename entries and add new releases across their whole history, which is no new patch.
 */
function dateFixes(
  stored: Affected[],
  { affected: incoming, bulletin }: Advisory,
  fixTime: string | null,
): Affected[] {
  const nameOf = (entry: Affected): string => entry.package ?? entry.product ?? '';
  const keyOf = (entry: Affected): string =>
    JSON.stringify([entry.ecosystem, entry.package, entry.product, entry.module]);
  const earlier = new Map(stored.map((entry) => [keyOf(entry), entry]));
  const earlierNames = new Set(stored.map(nameOf));
  const names = new Set(incoming.map(nameOf));
  const onlyGains = stored.length > 0 && [...earlierNames].every((name) => names.has(name));

  const inferredFor = (entry: Affected): string | null => {
    const before = earlier.get(keyOf(entry));
    if (before) return before.hasFix ? before.fixedAt : fixTime;
    return onlyGains && !earlierNames.has(nameOf(entry)) ? fixTime : null;
  };
  return incoming.map((entry) => {
    // A vendor's own date stands. A bulletin's is only the earliest that the fix can have come.
    if (!entry.hasFix || (entry.fixedAt && !bulletin)) return entry;
    const inferred = inferredFor(entry);
    return (inferred ?? '') > (entry.fixedAt ?? '') ? { ...entry, fixedAt: inferred } : entry;
  });
}

const AUDITED_FIELDS = ['band', 'cvss', 'hasFix', 'published', 'withdrawnAt'] as const;

export function revisionEvent(
  feed: string,
  before: AdvisoryContent,
  after: Revision,
  actor: string,
): AuditEvent {
  const changed = AUDITED_FIELDS.filter((field) => before[field] !== after[field]);
  const valuesIn = (version: AdvisoryContent | Revision): object =>
    Object.fromEntries(changed.map((field) => [field, version[field]]));
  const changes = changed.map((field) => `${field} from ${String(before[field])} to ${String(after[field])}`);
  const isWithdrawal = before.withdrawnAt === null && after.withdrawnAt !== null;
  return {
    actor,
    kind: isWithdrawal ? 'advisory.withdrawn' : 'advisory.revised',
    message: isWithdrawal
      ? `${after.id} in feed ${feed} was withdrawn.`
      : `${after.id} in feed ${feed} changed ${changes.join(', ') || 'its packages, CVEs or aliases'}.`,
    data: {
      feed,
      advisory: after.id,
      revision: before.revision + 1,
      before: valuesIn(before),
      after: valuesIn(after),
    },
  };
}
