import { Log } from '#libs/log';
import { Store } from '#libs/store';
import { createDatabase } from '../../../test/support/database.js';
import { type AuditQuery, AuditReview } from './audit-review.js';

const COUNT = 18_500;
// On both sides of where a search stops reading in order and where its next stretch ends, from either end.
const RARE = [1, 499, 500, 501, 2000, 2001, 2002, 16_499, 16_500, 16_501, 18_000, 18_001, 18_002, 18_500];
const minute = (count: number) => new Date(Date.UTC(2030, 0, 1, 0, count)).toISOString();
let store: Store;

beforeAll(async () => {
  store = await Store.open(await createDatabase(), new Log('silent'));
  // Entry 4000 was written by a clock that was behind, and entry 101 by one that was ahead.
  await store.db.$executeRaw`
    INSERT INTO audit_entry (seq, at, actor, kind, hash, entry)
    SELECT seq, '2030-01-01Z'::timestamptz + interval '1 minute' * CASE seq WHEN 4000 THEN 101 WHEN 101 THEN 4000 ELSE seq END,
      'ann', 'feed.synced', '', json_build_object('seq', seq, 'message', CASE WHEN seq = ANY (${RARE}::int[]) THEN 'rare' ELSE 'usual' END)
    FROM generate_series(1, ${COUNT}::int) seq`;
});
afterAll(() => store.close());

async function found(query: Partial<AuditQuery>) {
  const seqs: number[] = [];
  let cursor: number | undefined;
  do {
    const page = await new AuditReview(store).list({ order: 'oldest', limit: 100, ...query, cursor });
    seqs.push(...page.items.map(({ seq }) => seq));
    cursor = page.nextCursor === null ? undefined : Number(page.nextCursor);
  } while (cursor);
  return seqs;
}

it.each([1, 3, 100])('finds each match once, near or far, in pages of %d', async (limit) => {
  expect(await found({ q: 'rare', limit })).toEqual(RARE);
  expect(await found({ q: 'rare', limit, order: 'newest' })).toEqual(RARE.toReversed());
});

it('finds nothing for words that no one entry holds, or for no word', async () => {
  expect([await found({ q: 'rare usual' }), await found({ q: '%' })]).toEqual([[], []]);
});

it('goes by the time of each entry, also where a clock jumped', async () => {
  expect(await found({ from: minute(100), to: minute(103) })).toEqual([100, 102, 4000]);
  expect(await found({ from: minute(COUNT + 1) })).toEqual([]);
  expect(await found({ to: minute(2001), q: 'rare' })).toEqual([1, 499, 500, 501, 2000]);
});
