import { hasDeadlines } from '#libs/calendar';
import { type Band, bandOf, RATED_BANDS } from '#libs/feeds';
import {
  type Evidence,
  groupIntoPatches,
  highestBand,
  type PatchRecords,
  severityOf,
  type WeightFactor,
  weightFactors,
} from '#libs/patches';
import type { Database } from '#libs/store';
import type { Group } from './group.js';
import type { AdvisoryRecord } from './records.js';
import { inFeeds } from './scope.js';
import type { Settings } from './settings.js';
import type { Terms } from './terms.js';

export interface Weighed<Item> {
  records: PatchRecords<Item>;
  band: Band;
  cvss: number | null;
  factors: WeightFactor[];
  severity: number;
  flaws: Flaw[];
}

interface Rating {
  band: Band;
  basis: string;
  cvss: number | null;
}

export interface Flaw {
  cve: string;
  cvss: number | null;
  probability: number | null;
  isExploited: boolean;
  kev: { addedOn: string; dueOn: string | null } | null;
  ssvc: { automatable: string | null; technicalImpact: string | null } | null;
}

function unknownFlaw(cve: string): Flaw {
  return { cve, cvss: null, probability: null, isExploited: false, kev: null, ssvc: null };
}

/** Rates and weighs patches as the group's settings say, and leaves out those below its minimum band. */
export async function weighPatches<Item extends AdvisoryRecord>(
  db: Database,
  group: Group,
  patches: PatchRecords<Item>[],
): Promise<Weighed<Item>[]> {
  const records = patches.flat();
  const needFacts = usesFacts(group.settings) ? records : records.filter(({ band }) => band === 'unrated');
  const knownFlaws = await findFlaws(db, needFacts);
  const upstream = await findUpstreamRatings(db, group, needFacts);
  return weighWith(group.settings, patches, knownFlaws, upstream);
}

/** Counts each patch once, and weighs it. */
export function weighRecords<Item extends AdvisoryRecord>(
  db: Database,
  group: Group,
  records: Item[],
): Promise<Weighed<Item>[]> {
  return weighPatches(db, group, groupIntoPatches(records));
}

/** As `weighPatches`, without a database. `upstream` holds the vendor's records of flaws, by id. */
export function weighWith<Item extends AdvisoryRecord>(
  { weights, severity: rule, filters }: Terms,
  patches: PatchRecords<Item>[],
  knownFlaws: Map<string, Flaw>,
  upstream: Map<string, Rating>,
): Weighed<Item>[] {
  const tooLow: Band[] = RATED_BANDS.slice(0, RATED_BANDS.indexOf(filters.minimumBand));

  return patches.flatMap((patch) => {
    const flaws = patch.flatMap(({ cves }) => cves.map((cve) => knownFlaws.get(cve) ?? unknownFlaw(cve)));
    const evidence = gather(patch, upstream, flaws);
    const isExploited = rule.model === 'exploit' && evidence.exploitedCve !== null;
    if (tooLow.includes(evidence.band) && !isExploited) return [];
    const factors = weightFactors(evidence, weights, rule);
    return {
      records: patch,
      band: evidence.band,
      cvss: evidence.cvss,
      factors,
      severity: severityOf(factors),
      flaws,
    };
  });
}

function usesFacts({ severity, deadlines, soakHours }: Settings): boolean {
  return severity.model !== 'bands' || hasDeadlines(deadlines) || soakHours > 0;
}

/** The advisory's own word comes first, then its vendor's records of the flaws, then what others score the CVEs. */
function gather(records: AdvisoryRecord[], upstream: Map<string, Rating>, flaws: Flaw[]): Evidence {
  const upstreamIds = new Set(records.flatMap((record) => record.upstream));
  const tiers = [
    records.filter(({ id }) => !upstreamIds.has(id)).map(ownRating),
    records.flatMap((record) => record.upstream.flatMap((id) => upstream.get(id) ?? [])),
    flaws.map(({ cve, cvss }) => ({ band: bandOf(null, cvss), basis: `the CVSS score of ${cve}`, cvss })),
  ];
  const worst = tiers.map(worstOf).find((rating) => rating && rating.band !== 'unrated');
  const scores = tiers.map((tier) => tier.flatMap(({ cvss }) => cvss ?? [])).find((tier) => tier.length > 0);

  let epss: Evidence['epss'] = null;
  for (const { cve, probability } of flaws) {
    if (probability !== null && probability > (epss?.probability ?? -1)) epss = { cve, probability };
  }
  return {
    band: worst?.band ?? 'unrated',
    bandBasis: worst?.basis ?? 'the lack of any rating',
    cvss: scores ? Math.max(...scores) : null,
    epss,
    exploitedCve: flaws.find(({ isExploited }) => isExploited)?.cve ?? null,
  };
}

function worstOf(ratings: Rating[]): Rating | undefined {
  const band = highestBand(ratings);
  return ratings.find((rating) => rating.band === band);
}

function ownRating({ band, vendorSeverity, cvss, productBands }: AdvisoryRecord): Rating {
  if (productBands?.every((productBand) => productBand !== null && productBand !== 'unrated')) {
    const ratings = productBands.map((productBand) => ({ band: productBand }));
    return { band: highestBand(ratings), basis: "the vendor's rating for these products", cvss };
  }
  const isByWord = bandOf(vendorSeverity, null) !== 'unrated' || cvss === null;
  return {
    band,
    basis: isByWord ? `the vendor's rating ${vendorSeverity ?? band}` : `CVSS ${cvss.toFixed(1)}`,
    cvss,
  };
}

/** Facts serve every group, whichever feed brought them. */
async function findFlaws(db: Database, records: AdvisoryRecord[]): Promise<Map<string, Flaw>> {
  const cves = [...new Set(records.flatMap((record) => record.cves))];
  if (cves.length === 0) return new Map();
  const flaws = await db.$queryRaw<Flaw[]>`
    SELECT cve, max(cvss) AS cvss,
      (array_agg(probability ORDER BY as_of DESC NULLS LAST) FILTER (WHERE source = 'epss'))[1] AS probability,
      bool_or(is_exploited) AS "isExploited",
      (array_agg(details) FILTER (WHERE source = 'kev'))[1] AS kev,
      (array_agg(details->'ssvc' ORDER BY as_of DESC NULLS LAST) FILTER (WHERE details->>'ssvc' IS NOT NULL))[1] AS ssvc
    FROM cve_fact WHERE cve = ANY (${cves}::text[]) GROUP BY cve`;
  return new Map(flaws.map((flaw) => [flaw.cve, flaw]));
}

async function findUpstreamRatings(
  db: Database,
  group: Group,
  records: AdvisoryRecord[],
): Promise<Map<string, Rating>> {
  const ids = [...new Set(records.flatMap(({ upstream }) => upstream))];
  if (ids.length === 0) return new Map();
  const rows = await db.$queryRaw<{ id: string; band: Band; cvss: number | null }[]>`
    SELECT a.vendor_id AS id, a.band, a.cvss FROM advisory a
    WHERE a.vendor_id = ANY (${ids}::text[]) AND ${inFeeds(group)} ORDER BY a.modified NULLS FIRST`;
  return new Map(
    rows.map(({ id, band, cvss }) => [id, { band, cvss, basis: `the vendor's rating of ${id}` }]),
  );
}
