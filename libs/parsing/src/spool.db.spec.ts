import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { Log } from '#libs/log';
import { type Database, Store } from '#libs/store';
import { createDatabase } from '../../../test/support/database.js';
import { type Columns, fromRows } from './copy-rows.js';
import { batchesOf, Spool } from './spool.js';

const COLUMNS: Columns = { n: 'plain', word: 'text', words: 'list', details: 'json' };
const folder = mkdtempSync(join(tmpdir(), 'patchtide-spool-'));
const path = join(folder, 'rows');
let store: Store;

beforeAll(async () => {
  store = await Store.open(await createDatabase(), new Log('silent'));
});
afterAll(async () => {
  await store.close();
  rmSync(folder, { recursive: true });
});

async function copy(tx: Database, records: object[]) {
  const spool = new Spool(path, COLUMNS);
  for (const record of records) spool.add(record);
  const spooled = spool.flush();
  await tx.$executeRaw`CREATE TEMPORARY TABLE copied (n int, word text, words text[], details jsonb) ON COMMIT DROP`;
  await store.bulkLoad(tx, spooled.columns, batchesOf(spooled))('copied');
  return tx.$queryRaw`SELECT * FROM copied ORDER BY n`;
}

it('gives PostgreSQL, and reads back, exactly the text that it was given', async () => {
  const unit = fc.constantFrom(...Array.from('\\"\t\n\r{}, .Nnté😀'), 'NULL', '\\N', '\\.');
  const text = fc.string({ unit, maxLength: 5 });
  const samples = fc.sample(
    fc.record({ word: fc.option(text), words: fc.array(text), details: fc.array(text) }),
    {
      seed: 1,
      numRuns: 1000,
    },
  );
  const long = [300_000, 300_000, 300_000, 1_000_000].map((n) => ({
    word: '€'.repeat(n),
    words: [],
    details: [],
  }));
  const records = [...samples, ...long].map((record, n) => ({ n, ...record }));
  const staged = records.map((record) => ({ ...record, details: JSON.stringify(record.details) }));

  expect(await store.transaction((tx) => copy(tx, staged))).toEqual(records);
  expect([...fromRows(COLUMNS, readFileSync(path, 'utf8'))]).toEqual(records);
});

it('fails with the cause when PostgreSQL refuses a row, and stays usable', async () => {
  const rows = [{ n: 'one' }, { n: 2, word: 'x'.repeat(600_000) }];
  await expect(store.transaction((tx) => copy(tx, rows))).rejects.toThrow('invalid input syntax');
  expect(await store.transaction((tx) => copy(tx, [{ n: 1 }]))).toMatchObject([{ n: 1, word: null }]);
});

it('fails when the connection is cut', async () => {
  const cut = store.transaction(async (tx) => {
    await tx.$executeRaw`CREATE TEMPORARY TABLE cut (word text, ended boolean DEFAULT pg_terminate_backend(pg_backend_pid()))`;
    const spool = new Spool(path, { word: 'text' });
    for (let row = 0; row < 5000; row++) spool.add({ word: 'x'.repeat(1000) });
    await store.bulkLoad(tx, ['word'], batchesOf(spool.flush()))('cut');
  });
  await expect(cut).rejects.toThrow(/terminat|ECONNRESET|EPIPE/i);
});
