import type { Affected, Band } from '#libs/feeds';
import type { PatchRecords, WeightFactor } from '#libs/patches';
import { type Database, Prisma } from '#libs/store';
import { type Candidate, findCandidates, possibleIds } from './candidates.js';
import { type Flaw, type Weighed, weighPatches, weighRecords } from './evidence.js';
import type { Group, HostSummary } from './group.js';
import { type HostMatch, matchHosts } from './host-matching.js';
import { hasInventories } from './records.js';

/** One patch, however many feeds report it. */
export interface Patch {
  id: string;
  names: string[];
  rowIds: number[];
  band: Band;
  cvss: number | null;
  severity: number;
  factors: WeightFactor[];
  flaws: Flaw[];
  releasedAt: Date;
  /** The hosts whose inventory lacks the fix. */
  hosts: string[];
  /** It counts by its date for some host, since the inventories cannot settle it. */
  isUnverified: boolean;
  /** What those hosts need. Null when it is not only inventories that make it pending. */
  neededEntries: Affected[] | null;
}

export interface Uncovered {
  patches: Patch[];
  candidateIds: number[];
  /** Records from before `since` that a missing or unreadable version keeps from being judged. */
  unjudgedCount: number;
}

type Lack = Pick<Patch, 'hosts' | 'isUnverified' | 'neededEntries'>;
type Need = Omit<Candidate, 'isRecent' | 'hasOlderTwin' | 'covers'> & Lack;

/** What applies to the group and no successful cycle has covered, exclusions included. */
export async function findUncovered(db: Database, group: Group, now: Date): Promise<Uncovered> {
  const { needs, ...rest } = await findNeeds(db, group, possibleIds(group), now);
  const weighed = await weighRecords(
    db,
    group,
    needs.filter((record) => !record.isWithdrawnElsewhere),
  );
  return { patches: weighed.map(toPatch), ...rest };
}

/** The patches that `findUncovered` made of these rows, while nothing has changed since. */
export async function findKnownPatches(
  db: Database,
  group: Group,
  rowIds: number[][],
  now: Date,
): Promise<Patch[]> {
  const { needs } = await findNeeds(db, group, Prisma.sql`${rowIds.flat()}::int[]`, now);
  const byRowId = new Map(needs.map((need) => [need.rowId, need]));
  const patches = rowIds
    .map((ids) => ids.flatMap((id) => byRowId.get(id) ?? []))
    .filter((records): records is PatchRecords<Need> => records.length > 0);
  return (await weighPatches(db, group, patches)).map(toPatch);
}

type Needs = Omit<Uncovered, 'patches'> & { needs: Need[] };

async function findNeeds(db: Database, group: Group, ids: Prisma.Sql, now: Date): Promise<Needs> {
  const candidates = await findCandidates(db, group, ids, now);
  return hasInventories(group) ? byInventory(db, group, candidates) : byDate(candidates);
}

function isDueByDate({ isRecent, hasOlderTwin, covers }: Candidate): boolean {
  return isRecent && !hasOlderTwin && covers === null;
}

/** Spelled out, since a spread of a row makes a slow object several times the size, which shows in a backlog. */
function toNeed(record: Candidate, { hosts, isUnverified, neededEntries }: Lack): Need {
  const { rowId, id, aliases, upstream, names, band, vendorSeverity, cvss, cves, productBands } = record;
  const { installedEntries, isUncheckable, releasedAt, isWithdrawnElsewhere } = record;
  return {
    rowId,
    id,
    aliases,
    upstream,
    names,
    band,
    vendorSeverity,
    cvss,
    cves,
    productBands,
    installedEntries,
    isUncheckable,
    releasedAt,
    isWithdrawnElsewhere,
    hosts,
    isUnverified,
    neededEntries,
  };
}

function byDate(candidates: Candidate[]): Needs {
  return {
    needs: candidates
      .filter(isDueByDate)
      .map((record) => toNeed(record, { hosts: [], isUnverified: false, neededEntries: null })),
    candidateIds: candidates.map(({ rowId }) => rowId),
    unjudgedCount: 0,
  };
}

/** Where the inventories cannot tell, the date decides, as it would without them. */
async function byInventory(db: Database, group: Group, candidates: Candidate[]): Promise<Needs> {
  const matches = await matchHosts(db, group, candidates);
  const hostsById = new Map(group.hosts.map((host) => [host.id, host]));
  const found: Needs = { needs: [], candidateIds: [], unjudgedCount: 0 };

  for (const record of candidates) {
    const { lackingHostIds, unknownHostIds, neededEntries } = matches.get(record.rowId) as HostMatch;
    const isUnknown = unknownHostIds.size > 0;
    const isOpenQuestion = isUnknown || (record.isUncheckable && record.isRecent && record.covers === null);
    if (lackingHostIds.size === 0 && !isOpenQuestion) continue;
    // Kept even while covered, since the next inventory may show that the cycle did not fix it.
    found.candidateIds.push(record.rowId);

    const lacking = [...lackingHostIds].flatMap((id) => hostsById.get(id) ?? []);
    const hosts = lacking.filter((host) => !isCovered(record, host)).map(({ name }) => name);
    const isUnverified = isOpenQuestion && isDueByDate(record);
    if (hosts.length > 0 || isUnverified) {
      const isPartlyUnnamed = isUnverified && record.isUncheckable;
      found.needs.push(
        toNeed(record, { hosts, isUnverified, neededEntries: isPartlyUnnamed ? null : neededEntries }),
      );
    } else if (isUnknown && !record.isRecent) {
      found.unjudgedCount += 1;
    }
  }
  return found;
}

/** A cycle's word holds for a host until that host sends a newer inventory. */
function isCovered({ covers }: Candidate, host: HostSummary): boolean {
  return (
    covers?.some(
      ({ hosts, inventoryRevision }) => host.revision <= inventoryRevision && hosts.includes(host.name),
    ) ?? false
  );
}

function toPatch({ records, band, cvss, factors, severity, flaws }: Weighed<Need>): Patch {
  const isAllByInventory = records.every(({ neededEntries }) => neededEntries !== null);
  return {
    id: records[0].id,
    names: [...new Set(records.flatMap(({ names }) => names))],
    rowIds: records.map(({ rowId }) => rowId),
    band,
    cvss,
    factors,
    severity,
    flaws,
    releasedAt: new Date(Math.min(...records.map(({ releasedAt }) => releasedAt.getTime()))),
    hosts: [...new Set(records.flatMap(({ hosts }) => hosts))].sort(),
    isUnverified: records.some(({ isUnverified }) => isUnverified),
    neededEntries: isAllByInventory ? records.flatMap(({ neededEntries }) => neededEntries ?? []) : null,
  };
}
