import type { AuditRow, Database } from '#libs/store';
import { follow, type Head } from './chain.js';
import { type AuditEntry, hashOf } from './entry.js';

export type StoredEntry = Omit<AuditRow, 'terms'>;

export const BATCH_SIZE = 500;

/** The stored bytes with the hash added, so that even a damaged entry is exported as it stands. */
export function toLine({ entry, hash }: StoredEntry): string {
  return `${entry.slice(0, -1)},"hash":${JSON.stringify(hash)}}`;
}

export function toEntry(row: StoredEntry): AuditEntry {
  return JSON.parse(toLine(row)) as AuditEntry;
}

export async function* storedAfter(db: Database, seq: number): AsyncGenerator<StoredEntry> {
  for (let after = BigInt(seq); ;) {
    const rows = await db.auditEntry.findMany({
      where: { seq: { gt: after } },
      omit: { terms: true },
      orderBy: { seq: 'asc' },
      take: BATCH_SIZE,
    });
    yield* rows;
    if (rows.length < BATCH_SIZE) return;
    after = rows.at(-1)?.seq ?? after;
  }
}

/** Like `follow`. An edited filter column would hide an entry from searches without breaking the chain. */
export function followStored(head: Head, row: StoredEntry): AuditEntry | string {
  if (hashOf(row.entry) !== row.hash) return 'its content does not match its hash';
  const entry = follow(head, toLine(row));
  if (typeof entry === 'string') return entry;
  const inEntry = JSON.stringify([entry.seq, entry.at, entry.actor, entry.kind, entry.group]);
  const inColumns = JSON.stringify([Number(row.seq), row.at, row.actor, row.kind, row.groupName]);
  return inEntry === inColumns ? entry : 'its columns do not match its content';
}

export async function findHead(db: Database): Promise<Head | null> {
  const row = await db.auditEntry.findFirst({ orderBy: { seq: 'desc' }, select: { seq: true, hash: true } });
  return row && { entries: Number(row.seq), headHash: row.hash };
}
