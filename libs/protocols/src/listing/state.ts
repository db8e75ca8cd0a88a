import { z } from 'zod';
import { HOUR_MS } from '#libs/clock';
import type { Validators } from '#libs/http';
import { validatorsSchema } from '../remote.js';
import { hasElapsed } from '../time.js';
import { FINGERPRINT_LENGTH, type Listed } from './listed.js';

/** An unchanged index is still read this often, since stamps age and a server's ETag can be wrong. */
const TRUST_VALIDATORS_MS = 6 * HOUR_MS;

/**
 * What a cursor remembers of one index. It holds a fingerprint for each entry instead of one latest date,
 * because entries turn up late, out of order and with dates that go backwards.
 */
export const listingStateSchema = z.object({
  /** The fingerprints, joined, of the entries that need no fetch. */
  done: z.string(),
  /** Those of the entries that were tried in vain. */
  failed: z.string(),
  /** Absent while anything is due, so that "not modified" cannot hide it. */
  validators: validatorsSchema.optional(),
  readAtMs: z.number(),
});
export type ListingState = z.infer<typeof listingStateSchema>;

export function trustedValidators(state: ListingState | undefined, nowMs: number): Validators | undefined {
  return state && !hasElapsed(TRUST_VALIDATORS_MS, state.readAtMs, nowMs) ? state.validators : undefined;
}

/** On a first load, `fromMs` leaves out old entries. They are fetched if they ever change. */
export function dueAmong(documents: Listed[], state: ListingState | undefined, fromMs: number): Listed[] {
  if (!state) return documents.filter(({ timeMs }) => !(timeMs !== null && timeMs < fromMs));
  const done = splitFingerprints(state.done);
  return documents.filter(({ fingerprint }) => !done.has(fingerprint));
}

export function joinFingerprints(documents: Listed[]): string {
  return documents.map(({ fingerprint }) => fingerprint).join('');
}

export function splitFingerprints(joined: string): Set<string> {
  const fingerprints = new Set<string>();
  for (let start = 0; start < joined.length; start += FINGERPRINT_LENGTH) {
    fingerprints.add(joined.slice(start, start + FINGERPRINT_LENGTH));
  }
  return fingerprints;
}
