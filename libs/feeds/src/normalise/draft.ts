import type { Affected } from '../advisory.js';
import type { Score } from './cvss.js';

export type Warn = (message: string) => void;

/** What a format found in a record: unsorted, with repeats, and not yet safe to store. Times are parsed. */
export interface Draft {
  id: string;
  aliases: string[];
  upstream?: string[];
  title: string | undefined;
  /** Best first. */
  urls: string[];
  published: string | null;
  modified: string | null;
  withdrawnAt: string | null;
  cves: string[];
  scores: (Score | undefined)[];
  vendorSeverity: string | undefined;
  hasFix: boolean;
  affected: Affected[];
  bulletin?: string;
}
