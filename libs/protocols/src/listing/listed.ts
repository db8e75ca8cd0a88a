import { hash } from 'node:crypto';
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { Validators } from '#libs/http';
import type { MissingDocument } from '../source.js';
import { shownUrl } from '../urls.js';

/** In base64 digits. With 48 bits, a new entry is mistaken for one of 250,000 others once in a billion. */
export const FINGERPRINT_LENGTH = 8;
const ROWS_BETWEEN_YIELDS = 2000;

/** A document as an index describes it. */
export interface Listed {
  url: string;
  /** The vendor's name for it, which is not safe as a path. */
  name: string;
  timeMs: number | null;
  /** Changes whenever the document should be fetched again. */
  fingerprint: string;
  hashUrls?: string[];
}

export interface Listing {
  documents: Listed[];
  /** Entries that name no document. */
  unreadable: MissingDocument[];
}

export interface Index {
  listing: Listing;
  validators?: Validators;
}

export function fingerprintOf(url: string, stamp: string): string {
  return hash('sha256', `${url}\n${stamp}`, 'base64').slice(0, FINGERPRINT_LENGTH);
}

/**
 * A revision may keep its date, and a cache may serve the old text for a while. So the stamp also changes
 * as the document passes each of these ages.
 */
export function agingStamp(timeMs: number, nowMs: number, recheckAgesMs: number[]): string {
  return `${timeMs} ${recheckAgesMs.filter((ageMs) => nowMs - timeMs >= ageMs).length}`;
}

/** The same for every revision, so that an entry in a list of errors is cleared by the next good one. */
export function fileNameFor({ name, url }: Pick<Listed, 'name' | 'url'>): string {
  const [, stem = '', extension = ''] = /([^/]*?)(\.json|\.zip|\.tar\.zst)?$/.exec(name.slice(-120)) ?? [];
  return `${stem.replace(/[^\w.-]|^\./g, '_') || 'document'}.${hash('sha256', url).slice(0, 8)}${extension}`;
}

export function furtherPagesOf(indexUrl: string): MissingDocument {
  return { document: shownUrl(indexUrl), reason: 'It has further pages, which are not read.' };
}

/** Reads the entries of an index, of any length, without holding up the event loop. */
export async function listingOf<Row>(
  indexUrl: string,
  rows: Row[],
  read: (row: Row) => Listed | undefined,
): Promise<Listing> {
  const newest = new Map<string, Listed>();
  const badRows: number[] = [];
  for (const [index, row] of rows.entries()) {
    if (index % ROWS_BETWEEN_YIELDS === 0) await yieldToEvents();
    if (typeof row === 'string' && row.trim() === '') continue;
    const listed = read(row);
    if (!listed) badRows.push(index + 1);
    else if ((listed.timeMs ?? 0) >= (newest.get(listed.url)?.timeMs ?? -Infinity))
      newest.set(listed.url, listed);
  }
  const unreadable = badRows.slice(0, 1).map((first) => ({
    document: shownUrl(indexUrl),
    reason: `${badRows.length} of its entries cannot be read, the first being number ${first}.`,
  }));
  return { documents: [...newest.values()], unreadable };
}
