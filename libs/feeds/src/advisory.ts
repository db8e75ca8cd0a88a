/** Lowest first. `unrated` is not on the scale: unknown is not low. */
export const RATED_BANDS = ['low', 'medium', 'high', 'critical'] as const;
export const BANDS = [...RATED_BANDS, 'unrated'] as const;
export type Band = (typeof BANDS)[number];

/** Versions from `introduced` up to `fixed` (not affected) or `lastAffected` (affected). */
export interface VersionRange {
  introduced: string | null;
  fixed: string | null;
  lastAffected: string | null;
}

/** One package or product that an advisory names. A group's filters must all match the same entry. */
export interface Affected {
  /** As OSV spells it, with the release: `Debian:12`, `npm`. */
  ecosystem: string | null;
  package: string | null;
  product: string | null;
  hasFix: boolean;
  /** Set only when the vendor dates the fix later than the advisory. */
  fixedAt: string | null;
  ranges: VersionRange[];
  /** An RPM module stream, such as `nodejs:18`. The ranges hold only for packages from that stream. */
  module?: string;
  /** The Microsoft updates that fix this product, such as `KB5035845`. */
  kbs?: string[];
  /** This product's own rating, where the vendor rates each. `band` is set whenever it can be told. */
  vendorSeverity?: string;
  band?: Band;
}

/** A vendor's patch notice, normalised. Times are ISO 8601 in UTC with milliseconds. */
export interface Advisory {
  id: string;
  /** Other ids that the vendor declares to be this same advisory. Merely related ids are left out. */
  aliases: string[];
  /** The vendor's own per-flaw records that this notice fixes, such as `UBUNTU-CVE-2024-0001`. Never CVE ids. */
  upstream: string[];
  title: string;
  url: string | null;
  /** Null when the document has no usable date at all. */
  published: string | null;
  /** True when the vendor gives no publication date and `modified` stands in for it. */
  publishedIsInferred: boolean;
  modified: string | null;
  /** When the vendor withdrew it, which may be in the future. */
  withdrawnAt: string | null;
  cves: string[];
  /** The highest base score. */
  cvss: number | null;
  cvssVector: string | null;
  vendorSeverity: string | null;
  band: Band;
  hasFix: boolean;
  affected: Affected[];
  /** Names the document that this is an entry of, where a vendor spreads one advisory over several. */
  bulletin?: string;
}
