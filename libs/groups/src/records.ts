// The advisory records that pending lists and estimates are both made from.
import type { Affected, Band } from '#libs/feeds';
import { LOOKUP_SEPARATORS } from '#libs/patches';
import { Prisma } from '#libs/store';
import type { Group } from './group.js';
import { entryMatches, hasNameFilters } from './scope.js';

export interface AdvisoryRecord {
  rowId: number;
  id: string;
  aliases: string[];
  upstream: string[];
  band: Band;
  vendorSeverity: string | null;
  cvss: number | null;
  cves: string[];
  /** The vendor's rating of each product that the filters match, where it rates products apart. */
  productBands: (Band | null)[] | null;
  /** With inventories: its fixes for packages that some host has, in whatever release. */
  installedEntries: Affected[] | null;
  /** With inventories: it fixes something that has no package name, which no inventory can show. */
  isUncheckable: boolean;
}

export function hasInventories(group: Group): boolean {
  return group.hosts.length > 0;
}

/** A host has had a package of this lookup name since the given software revision. */
function isInstalled({ id }: Group, name: Prisma.Sql, afterRevision = -1): Prisma.Sql {
  // IS TRUE makes PostgreSQL hash the names once. As a join, it would read them again for every advisory.
  return Prisma.sql`(${name} IN (
    SELECT lookup_name FROM installed WHERE group_id = ${id} AND revision > ${afterRevision})) IS TRUE`;
}

function matchingEntries({ settings }: Group): Prisma.Sql {
  return Prisma.sql`jsonb_array_elements(a.affected) entry WHERE ${entryMatches(settings.filters)}`;
}

/** It fixes something that has no package name. */
export function isUncheckable(group: Group): Prisma.Sql {
  return Prisma.sql`(a.affected = '[]' OR EXISTS (SELECT FROM ${matchingEntries(group)} AND entry->>'package' IS NULL))`;
}

/** The columns of an AdvisoryRecord, from the advisory table as `a`. */
export function recordColumns(group: Group): Prisma.Sql {
  const { filters } = group.settings;
  const entries = matchingEntries(group);
  const entryName = Prisma.sql`lower(regexp_replace(entry->>'package', ${LOOKUP_SEPARATORS}, '-', 'g'))`;
  const productBands = hasNameFilters(filters)
    ? Prisma.sql`(SELECT jsonb_agg(DISTINCT entry->'band') FROM ${entries})`
    : Prisma.sql`NULL::jsonb`;
  const inventory = hasInventories(group)
    ? Prisma.sql`(SELECT jsonb_agg(entry) FROM ${entries} AND ${isInstalled(group, entryName)}) AS "installedEntries",
        ${isUncheckable(group)} AS "isUncheckable"`
    : Prisma.sql`NULL::jsonb AS "installedEntries", false AS "isUncheckable"`;
  return Prisma.sql`
    a.id AS "rowId", a.vendor_id AS id, a.aliases, a.upstream, a.band, a.vendor_severity AS "vendorSeverity",
    a.cvss, a.cves, ${productBands} AS "productBands", ${inventory}`;
}

/** It fixes a package that a host has had since the given software revision. A cheap first sieve. */
export function namesInstalled(group: Group, afterRevision?: number): Prisma.Sql {
  return Prisma.sql`EXISTS (SELECT FROM unnest(a.packages) name WHERE ${isInstalled(group, Prisma.raw('name'), afterRevision)})`;
}
