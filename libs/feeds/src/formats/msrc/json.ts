import { z } from 'zod';
import { ifValid, listOf, optionalDecimal, optionalText, validate } from '../schema-parts.js';
import type { MsrcEntry, ProductNames } from './entry.js';

// The JSON gives as numbers the types that the XML spells out.
const KNOWN_AFFECTED = 3;
const SEVERITY = 3;
const VENDOR_FIX = 2;

const trimmed = (text: string | undefined): string | undefined => (text?.trim() ? text.trim() : undefined);
const wrappedText = z.object({ Value: optionalText }).nullish();
const productIds = listOf(z.string().trim());
/** Some clients leave out a zero when they save a month. */
const type = z.union([z.number(), z.string().regex(/^\d+$/).transform(Number)]).default(0);

interface Branch {
  ProductID?: string;
  Value?: string;
  Items: Branch[];
}
const branch: z.ZodType<Branch> = z.object({
  ProductID: optionalText,
  Value: optionalText,
  Items: listOf(z.lazy(() => branch)),
});

export const monthSchema = z.object({
  DocumentPublisher: z.object({ ContactDetails: wrappedText, IssuingAuthority: wrappedText }),
  DocumentTracking: ifValid(z.object({ Identification: z.object({ ID: wrappedText }) })),
  ProductTree: z.object({ Branch: listOf(branch), FullProductName: listOf(branch) }).nullish(),
  Vulnerability: listOf(z.unknown()),
});

const vulnerabilitySchema = z.object({
  CVE: optionalText,
  Title: wrappedText,
  RevisionHistory: listOf(z.object({ Date: optionalText })),
  ProductStatuses: listOf(z.object({ Type: type, ProductID: productIds })),
  Threats: listOf(z.object({ Type: type, ProductID: productIds, Description: wrappedText })),
  CVSSScoreSets: listOf(
    z.object({ ProductID: productIds, BaseScore: optionalDecimal, Vector: optionalText }),
  ),
  Remediations: listOf(
    z.object({
      Type: type,
      ProductID: productIds,
      Description: wrappedText,
      SubType: optionalText,
      FixedBuild: optionalText,
    }),
  ),
});

export function productNamesOf({ ProductTree: tree }: z.output<typeof monthSchema>): ProductNames {
  const names: ProductNames = new Map();
  function add({ ProductID, Value, Items }: Branch): void {
    if (ProductID) names.set(ProductID.trim(), Value?.trim() ?? '');
    Items.forEach(add);
  }
  tree?.Branch.forEach(add);
  tree?.FullProductName.forEach(add);
  return names;
}

export function entryOfRecord(value: unknown): MsrcEntry {
  const record = validate(vulnerabilitySchema, value, 'CVRF');
  const statuses = record.ProductStatuses;
  return {
    number: record.CVE?.trim() ?? '',
    title: trimmed(record.Title?.Value),
    revisionDates: record.RevisionHistory.map((revision) => revision.Date ?? ''),
    affectedIds: statuses.flatMap(({ Type, ProductID }) => (Type === KNOWN_AFFECTED ? ProductID : [])),
    otherStatuses: statuses.flatMap(({ Type }) => (Type === KNOWN_AFFECTED ? [] : String(Type))),
    ratings: record.Threats.filter(({ Type }) => Type === SEVERITY).map((threat) => ({
      productIds: threat.ProductID,
      word: trimmed(threat.Description?.Value),
    })),
    scores: record.CVSSScoreSets.map((set) => ({
      productIds: set.ProductID,
      base: set.BaseScore,
      vector: trimmed(set.Vector),
    })),
    fixes: record.Remediations.filter(({ Type }) => Type === VENDOR_FIX).map((fix) => ({
      productIds: fix.ProductID,
      description: trimmed(fix.Description?.Value),
      subType: trimmed(fix.SubType),
      build: trimmed(fix.FixedBuild),
    })),
  };
}
