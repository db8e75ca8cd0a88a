// Tables go as COPY text, which every PostgreSQL reads. The embedded server comes without pg_dump.
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import copy from 'pg-copy-streams';
import { damaged, type Entry } from './archive.js';
import type { Manifest } from './manifest.js';

type Table = Manifest['tables'][number];

const PART_BYTES = 4 * 2 ** 20;
// The ledger is in the manifest. A session that was ended after the backup must not come back.
const LEFT_OUT = ['_prisma_migrations', 'session'];
const OWN_SCHEMA = '(SELECT oid FROM pg_namespace WHERE nspname = current_schema())';
const quote = pg.escapeIdentifier;

/** A server's own settings must neither cut a long copy short nor change how values are written. */
export async function prepareToCopy(connection: pg.ClientBase): Promise<void> {
  await connection.query(`
    SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0;
    SET LOCAL DateStyle = ISO; SET LOCAL extra_float_digits = 3`);
}

export async function listTables(connection: pg.ClientBase): Promise<Omit<Table, 'rows'>[]> {
  const { rows } = await connection.query<Omit<Table, 'rows'>>(`
    SELECT relname AS name, array(
      SELECT attname::text FROM pg_attribute
      WHERE attrelid = pg_class.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum
    ) AS columns
    FROM pg_class WHERE relnamespace = ${OWN_SCHEMA} AND relkind = 'r' ORDER BY relname`);
  return rows;
}

export async function describeData(
  connection: pg.ClientBase,
): Promise<Pick<Manifest, 'tables' | 'sequences'>> {
  const tables: Table[] = [];
  for (const table of await listTables(connection)) {
    if (!LEFT_OUT.includes(table.name))
      tables.push({ ...table, rows: await countRows(connection, table.name) });
  }
  const { rows: sequences } = await connection.query<Manifest['sequences'][number]>(`
    SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
    WHERE schemaname = current_schema() AND last_value IS NOT NULL ORDER BY 1`);
  return { tables, sequences };
}

async function countRows(connection: pg.ClientBase, table: string): Promise<number> {
  const { rows } = await connection.query<{ count: string }>(`SELECT count(*) FROM ${quote(table)}`);
  return Number(rows[0]?.count);
}

function target({ name, columns }: Table): string {
  return `${quote(name)} (${columns.map(quote).join(', ')})`;
}

/** In numbered parts, because tar needs an entry's size before its content. */
export async function* dumpTable(connection: pg.ClientBase, table: Table): AsyncGenerator<Entry> {
  let number = 0;
  let bytes = 0;
  const chunks: Buffer[] = [];
  const part = (): Entry => {
    bytes = 0;
    const name = `tables/${table.name}/${String(++number).padStart(6, '0')}`;
    return { name, content: Buffer.concat(chunks.splice(0)) };
  };
  for await (const chunk of connection.query(
    copy.to(`COPY ${target(table)} TO STDOUT`),
  ) as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes >= PART_BYTES) yield part();
  }
  if (bytes > 0) yield part();
}

/** Fills a schema that the backup's own migrations have just made, and reads `entries` to their end. */
export async function loadTables(
  connection: pg.ClientBase,
  { tables, sequences }: Manifest,
  entries: AsyncIterator<Entry, undefined>,
): Promise<void> {
  let next = (await entries.next()).value;
  async function* partsOf({ name }: Table): AsyncGenerator<Buffer> {
    for (; next?.name.startsWith(`tables/${name}/`); next = (await entries.next()).value) yield next.content;
  }

  await withoutForeignKeys(connection, async () => {
    for (const table of tables) {
      // A migration may have put in a first row.
      if ((await countRows(connection, table.name)) > 0)
        await connection.query(`DELETE FROM ${quote(table.name)}`);
      const sink = connection.query(copy.from(`COPY ${target(table)} FROM STDIN`));
      await pipeline(partsOf(table), sink);
      if (sink.rowCount !== table.rows)
        throw damaged(`${table.name} has ${sink.rowCount} of its ${table.rows} rows`);
    }
    if (next) throw damaged(`${next.name} does not belong where it is`);
  });
  for (const { name, value } of sequences)
    await connection.query('SELECT setval($1, $2)', [quote(name), value]);
}

/** Tables can then come in any order, and each key is checked once as it is put back. It needs no superuser. */
async function withoutForeignKeys(connection: pg.ClientBase, load: () => Promise<void>): Promise<void> {
  const { rows: keys } = await connection.query<{ remove: string; add: string }>(`
    SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS remove,
      format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS add
    FROM pg_constraint WHERE contype = 'f' AND connamespace = ${OWN_SCHEMA}`);
  for (const { remove } of keys) await connection.query(remove);
  await load();
  for (const { add } of keys) await connection.query(add);
}
