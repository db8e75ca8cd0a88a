import type { Readable } from 'node:stream';
import type pg from 'pg';
import type { Config } from '#libs/config';
import { Refusal } from '#libs/errors';
import {
  applyMigrations,
  lockMigrations,
  missingMigrations,
  shippedMigrations,
  type Store,
} from '#libs/store';
import { damaged, type Entry, readArchive } from './archive.js';
import { type Placement, placeFiles, writeFiles } from './host-files.js';
import { type Manifest, readManifest } from './manifest.js';
import { imposeQuarantine, type Quarantine } from './quarantine.js';
import { listTables, loadTables, prepareToCopy } from './tables.js';

/** A backup whose start has been read and found to fit this version and this host. */
export interface OpenBackup {
  manifest: Manifest;
  placements: Placement[];
  tables: AsyncIterator<Entry, undefined>;
}

export async function openBackup(input: Readable, config: Config): Promise<OpenBackup> {
  const entries = readArchive(input);
  const manifest = readManifest((await entries.next()).value);
  try {
    missingMigrations(manifest.migrations, shippedMigrations());
  } catch {
    throw new Refusal(
      'conflict',
      `This backup is from patchtide ${manifest.version}, whose tables this version does not know. Upgrade patchtide.`,
    );
  }
  const files: Entry[] = [];
  for (const name of manifest.files) {
    const file = (await entries.next()).value;
    if (file?.name !== name) throw damaged(`it lacks ${name}`);
    files.push(file);
  }
  return { manifest, placements: await placeFiles(files, config), tables: entries };
}

/** One transaction, so no process ever sees the data without the quarantine. */
export function restore(store: Store, backup: OpenBackup): Promise<Quarantine> {
  return store.transaction(async (tx) => {
    const connection = await store.connectionOf(tx);
    await loadAsItWas(connection, backup);
    await applyMigrations(connection, shippedMigrations());
    const quarantine = await imposeQuarantine(tx, backup.manifest);
    // After a crash between this and the commit, the next try finds the same files and accepts them.
    await writeFiles(backup.placements);
    return quarantine;
  });
}

/** Makes the tables of the backup's version and fills them, within the caller's transaction. */
export async function loadAsItWas(
  connection: pg.ClientBase,
  { manifest, tables }: OpenBackup,
): Promise<void> {
  await prepareToCopy(connection);
  await requireEmpty(connection);
  const shipped = shippedMigrations();
  const later = missingMigrations(manifest.migrations, shipped);
  await applyMigrations(
    connection,
    shipped.filter((migration) => !later.includes(migration)),
  );
  await loadTables(connection, manifest, tables);
}

async function requireEmpty(connection: pg.ClientBase): Promise<void> {
  // Takes the lock first, or a service that starts now could make its tables between the look and the load.
  await lockMigrations(connection);
  if ((await listTables(connection)).length === 0) return;
  throw new Refusal(
    'conflict',
    'The database already has tables, and a restore overwrites nothing. Use a new PATCHTIDE_HOME, or an empty ' +
      'database at DATABASE_URL, and restore before the service first starts.',
  );
}
