import { type AuditEntry, auditEntrySchema, canonicalJson, FIRST_PREVIOUS_HASH, hashOf } from './entry.js';

/** The end of a log, or of its first part. */
export interface Head {
  entries: number;
  headHash: string;
}

export const EMPTY_LOG: Head = { entries: 0, headHash: FIRST_PREVIOUS_HASH };

/** Reads the line that should follow `head`. Returns its entry, or what is wrong with it. */
export function follow({ entries, headHash }: Head, line: string): AuditEntry | string {
  let value: unknown;
  try {
    value = JSON.parse(line);
  } catch {
    return 'it is not valid JSON';
  }
  const result = auditEntrySchema.safeParse(value);
  if (!result.success) return 'it is not an audit entry';

  const { seq, previousHash, hash } = result.data;
  // The value as it was read: the schema would drop a field that somebody added.
  const content = { ...(value as object), hash: undefined };
  if (seq !== entries + 1) return `it is missing or out of order: entry ${seq} stands in its place`;
  if (!hashes(content, hash)) return 'its content does not match its hash';
  return previousHash === headHash ? result.data : 'it does not follow from the entry before it';
}

function hashes(content: object, hash: string): boolean {
  try {
    return hashOf(canonicalJson(content)) === hash;
  } catch {
    // It has no canonical form, so it was never hashed.
    return false;
  }
}
