import { createHash, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ClientBase } from 'pg';
import { packagePath } from '#libs/config';
import { Refusal } from '#libs/errors';

// Prisma's own lock and ledger, so that its tools agree with what is applied here. Its native engine is
// not used because it is a download, and patch servers are often offline.
const PRISMA_LOCK = 72_707_369;
const CREATE_LEDGER = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`;

export interface Migration {
  name: string;
  checksum: string;
}

export interface ShippedMigration extends Migration {
  sql: string;
}

export function shippedMigrations(folder = packagePath('prisma', 'migrations')): ShippedMigration[] {
  return readdirSync(folder)
    .filter((name) => /^\d+_/.test(name))
    .sort()
    .map((name) => {
      const sql = readFileSync(join(folder, name, 'migration.sql'), 'utf8');
      return { name, sql, checksum: createHash('sha256').update(sql).digest('hex') };
    });
}

/** None for a database that patchtide has never opened. */
export async function appliedMigrations(client: ClientBase): Promise<Migration[]> {
  const ledger = await client.query("SELECT WHERE to_regclass('_prisma_migrations') IS NOT NULL");
  if (ledger.rowCount === 0) return [];
  const { rows } = await client.query<Migration>(
    'SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL ORDER BY 1',
  );
  return rows;
}

/** What stored data still lacks. Refuses data from a later version. */
export function missingMigrations(applied: Migration[], shipped: ShippedMigration[]): ShippedMigration[] {
  for (const { name, checksum } of applied) {
    const known = shipped.find((migration) => migration.name === name);
    if (!known) {
      throw new Refusal(
        'conflict',
        `The database has migration ${name}, which this version of patchtide does not know. ` +
          'Upgrade patchtide, or give it a database of its own.',
      );
    }
    if (known.checksum !== checksum) {
      throw new Refusal('conflict', `Migration ${name} has changed since it was applied to this database.`);
    }
  }
  return shipped.filter(({ name }) => !applied.some((migration) => migration.name === name));
}

/** Applies the missing migrations in `folder`, all or none. */
export async function migrate(client: ClientBase, folder: string): Promise<void> {
  await client.query('BEGIN');
  try {
    await applyMigrations(client, shippedMigrations(folder));
    await client.query('COMMIT');
  } catch (error) {
    await client.query('ROLLBACK');
    throw error;
  }
}

/** Until the caller's transaction ends, every process that starts waits. */
export async function lockMigrations(client: ClientBase): Promise<void> {
  await client.query('SELECT pg_advisory_xact_lock($1)', [PRISMA_LOCK]);
}

/** Within the caller's transaction. */
export async function applyMigrations(client: ClientBase, shipped: ShippedMigration[]): Promise<void> {
  await lockMigrations(client);
  await client.query(CREATE_LEDGER);
  for (const { name, sql, checksum } of missingMigrations(await appliedMigrations(client), shipped)) {
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, now(), 1)`,
      [randomUUID(), checksum, name],
    );
  }
}
