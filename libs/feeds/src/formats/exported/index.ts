import { z } from 'zod';
import { BANDS } from '../../advisory.js';
import { Rejection } from '../../errors.js';
import { bandOf } from '../../normalise/band.js';
import { statedScore } from '../../normalise/cvss.js';
import { parseTime } from '../../normalise/dates.js';
import type { Draft, Warn } from '../../normalise/draft.js';
import type { Fields } from '../../syntax/item.js';
import type { Format } from '../format.js';
import { validate } from '../schema-parts.js';

const text = z.string().nullable();
const schema = z.object({
  id: z.string(),
  aliases: z.array(z.string()),
  upstream: z.array(z.string()).optional(),
  title: z.string(),
  url: text,
  published: text,
  publishedIsInferred: z.boolean(),
  modified: text,
  withdrawnAt: text,
  withdrawn: z.boolean().optional(),
  cves: z.array(z.string()),
  cvss: z.number().min(0).max(10).nullable(),
  cvssVector: text,
  vendorSeverity: text,
  band: z.enum(BANDS),
  hasFix: z.boolean(),
  affected: z.array(
    z.object({
      ecosystem: text,
      package: text,
      product: text,
      hasFix: z.boolean(),
      fixedAt: text,
      ranges: z.array(z.object({ introduced: text, fixed: text, lastAffected: text })),
      module: z.string().optional(),
      kbs: z.array(z.string()).optional(),
      vendorSeverity: z.string().optional(),
      band: z.enum(BANDS).optional(),
    }),
  ),
  bulletin: z.string().optional(),
});

function read(fields: Fields, bandsById: Map<unknown, unknown>, warn: Warn): Draft {
  const record = validate(schema, fields, 'as an exported advisory');
  const ownBand = bandOf(record.vendorSeverity, record.cvss);
  // `inspect` gives an unrated notice the band of its vendor's records of the flaws.
  const isInherited =
    ownBand === 'unrated' && record.upstream?.some((id) => bandsById.get(id) === record.band);
  // Both are derived, so an edit to either would otherwise be lost without a word.
  if (record.band !== ownBand && !isInherited) {
    throw new Rejection(
      `The band "${record.band}" does not follow from vendorSeverity and cvss. Change those too.`,
    );
  }
  if (record.withdrawn && record.withdrawnAt === null)
    throw new Rejection('It is withdrawn, so set withdrawnAt too.');
  return {
    ...record,
    urls: record.url === null ? [] : [record.url],
    published: record.publishedIsInferred ? null : parseTime(record.published, 'published'),
    modified: parseTime(record.modified, 'modified'),
    withdrawnAt: parseTime(record.withdrawnAt, 'withdrawnAt'),
    scores: [statedScore(record.cvss ?? undefined, record.cvssVector ?? undefined, warn)],
    vendorSeverity: record.vendorSeverity ?? undefined,
    affected: record.affected.map((entry) => ({ ...entry, fixedAt: parseTime(entry.fixedAt, 'fixedAt') })),
  };
}

/** Normalised advisories, as `patchtide inspect --json` prints them. They read back unchanged. */
export const exported: Format = {
  name: 'exported',
  recognises: (record) => 'publishedIsInferred' in record,
  open: (records) => {
    const bandsById = new Map(records.map(({ id, band }) => [id, band]));
    return (record, warn) => read(record, bandsById, warn);
  },
};
