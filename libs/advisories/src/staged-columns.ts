import { Prisma } from '#libs/store';
import type { StagedAdvisory } from './revision.js';

/** A StagedAdvisory as columns. */
export const STAGED_COLUMNS = Prisma.raw(`
  id text, document text, aliases text[], names text[], title text, url text, published timestamptz,
  modified timestamptz, "withdrawnAt" timestamptz, cves text[], cvss float8, "cvssVector" text,
  "vendorSeverity" text, band text, "hasFix" boolean, affected jsonb, "meaningHash" text,
  "publishedIsInferred" boolean, upstream text[], packages text[], "lastEntryFixAt" timestamptz, bulletin text,
  "onlyGainsBulletins" boolean`);

/** PostgreSQL spells times its own way, and revisions compare them as text. */
export function withIsoTimes(advisory: StagedAdvisory): StagedAdvisory {
  const iso = (time: string | null): string | null => time && new Date(time).toISOString();
  const { published, modified, withdrawnAt } = advisory;
  return { ...advisory, published: iso(published), modified: iso(modified), withdrawnAt: iso(withdrawnAt) };
}
