import type { Writable } from 'node:stream';
import type pg from 'pg';
import { type Config, packageVersion } from '#libs/config';
import { Refusal } from '#libs/errors';
import { appliedMigrations, type Store } from '#libs/store';
import { type Entry, writeArchive } from './archive.js';
import { readFiles } from './host-files.js';
import { FORMAT, MANIFEST, type Manifest } from './manifest.js';
import { describeData, dumpTable, prepareToCopy } from './tables.js';

/** The database as of one instant, while the service may go on. It changes nothing. */
export async function backUp(store: Store, config: Config, output: Writable): Promise<Manifest> {
  // Before the snapshot: the copy of the checkpoints may trail the database, but must never be ahead of it.
  const files = await readFiles(config);
  const madeAt = new Date().toISOString();
  return store.snapshot(async (tx) => {
    const connection = await store.connectionOf(tx);
    await prepareToCopy(connection);
    const migrations = await appliedMigrations(connection);
    if (migrations.length === 0) {
      throw new Refusal('not-found', 'This database holds no patchtide data. Check DATABASE_URL.');
    }
    const manifest: Manifest = {
      format: FORMAT,
      version: packageVersion(),
      madeAt,
      migrations,
      files: files.map(({ name }) => name),
      ...(await describeData(connection)),
    };

    async function* entries(): AsyncGenerator<Entry> {
      yield { name: MANIFEST, content: Buffer.from(JSON.stringify(manifest, null, 2)) };
      yield* files;
      for (const table of manifest.tables) yield* dumpTable(connection, table);
    }
    try {
      await writeArchive(entries(), output);
    } catch (error) {
      // A copy that nobody reads to its end would keep the rollback waiting for ever.
      await (connection as pg.Client).end();
      throw error;
    }
    return manifest;
  });
}
