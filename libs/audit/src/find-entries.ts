// Finding a page of entries in a long log. Asked for the first few matches, PostgreSQL walks the log in the hope
// of meeting them early, and so reads all of it when they are far away or there are none.
import type { Database, Prisma, Store } from '#libs/store';
import type { StoredEntry } from './stored-entries.js';

type Where = Prisma.AuditEntryWhereInput;

export interface Conditions {
  where: Where;
  /** A search of the messages, which may match nearly everything or nothing. */
  words: Where | null;
}

/** How many of the entries that pass the other filters a search tries first. */
const NEAREST = 2000;
/** The index of words gives its matches in no order, so the rest is searched in ever longer stretches. */
const STRETCHES = [16_000n, 128_000n, null];

export async function findEntries(
  store: Store,
  { where, words }: Conditions,
  order: 'newest' | 'oldest',
  cursor: number | bigint | undefined,
  take: number,
): Promise<StoredEntry[]> {
  const orderBy = { seq: order === 'newest' ? 'desc' : 'asc' } as const;
  const beyond = (seq?: number | bigint): Where => ({ seq: order === 'newest' ? { lt: seq } : { gt: seq } });
  const ahead = [where, beyond(cursor)];
  const find = (db: Database, also: Where[], most: number): Promise<StoredEntry[]> =>
    db.auditEntry.findMany({
      where: { AND: [...ahead, ...also] },
      omit: { terms: true },
      orderBy,
      take: most,
    });
  if (!words) return find(store.db, [], take);

  const edge = await store.db.auditEntry.findFirst({
    where: { AND: ahead },
    select: { seq: true },
    orderBy,
    skip: NEAREST,
  });
  const near = await find(store.db, edge ? [words, { NOT: beyond(edge.seq) }] : [words], take);
  if (!edge || near.length === take) return near;
  return store.snapshot(async (db) => {
    const found = [...near];
    let start = edge.seq;
    for (const length of STRETCHES) {
      const end = length && (order === 'newest' ? start - length : start + length);
      const upToEnd = end === null ? [] : [{ NOT: beyond(end) }];
      found.push(...(await find(db, [words, beyond(start), ...upToEnd], take - found.length)));
      if (end === null || found.length === take) break;
      start = end;
      // Only the first stretch is short enough to walk in vain.
      await db.$executeRaw`SET LOCAL enable_indexscan = off`;
    }
    return found;
  });
}

/** The first and last entry in a span of time, from an index alone. Clocks jump, so others may lie between them. */
export async function findSpan(
  db: Database,
  from?: string,
  to?: string,
): Promise<{ gte: bigint; lte: bigint }> {
  const [span] = await db.$queryRaw<[{ gte: bigint; lte: bigint }]>`
    SELECT coalesce(min(seq), 1) AS gte, coalesce(max(seq), 0) AS lte FROM audit_entry
    WHERE at >= ${from ?? '-infinity'}::text::timestamptz AND at < ${to ?? 'infinity'}::text::timestamptz`;
  return span;
}
