import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createWriteStream, existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { basename } from 'node:path';
import { addAbortSignal, type Readable, Writable } from 'node:stream';
import type { Command } from 'commander';
import { Config } from '#libs/config';
import { codeOf, messageOf, Refusal } from '#libs/errors';
import { counted, instant } from '#libs/phrases';
import { stopSignals } from '../service/stop-signals.js';
import { print, warn } from '../terminal/output.js';

const STANDARD_STREAM = '-';

export function addBackupCommands(program: Command): void {
  program
    .command('backup')
    .description('save the database, the signing key and patchtide.yaml, also while the service runs')
    .argument('<file>', 'a new .tar.gz, or - for standard output')
    .action(backupCommand);
  program
    .command('restore')
    .description('load a backup into an empty database, with every group paused')
    .argument('<file>', 'a backup, or - for standard input')
    .action(restoreCommand);
}

async function backupCommand(file: string): Promise<void> {
  const { AUDIT_KEY, backUp } = await import('#libs/backup');
  const { hasDatabase, withDatabase } = await import('../service/database.js');
  const config = new Config(process.env);
  if (!hasDatabase(config)) {
    throw new Refusal(
      'not-found',
      `${config.home} holds no database. Set PATCHTIDE_HOME or DATABASE_URL as for the service.`,
    );
  }

  const { stop } = stopSignals();
  const { madeAt, files, tables } = await writeTo(file, (output) =>
    withDatabase(config, (store) => backUp(store, config, addAbortSignal(stop, output))),
  );
  if (!files.includes(AUDIT_KEY)) {
    warn(
      `There is no signing key at ${config.auditKeyPath}, so the backup has none. Back up where a controller runs.`,
    );
  }
  if (file === STANDARD_STREAM) return;
  const rows = tables.reduce((sum, table) => sum + table.rows, 0);
  const names = files.map((name) => basename(name));
  print({ file, madeAt, rows, files: names }, [
    `Saved ${[counted(rows, 'row'), ...names].join(', ')} in ${file}.`,
    'It holds secrets, unencrypted: keep it where only you can read it.',
  ]);
}

/** The file appears only once it is whole and on the disk. */
async function writeTo<Result>(file: string, write: (output: Writable) => Promise<Result>): Promise<Result> {
  if (file === STANDARD_STREAM) {
    if (process.stdout.isTTY)
      throw new Refusal('invalid', 'A backup is not for a terminal. Redirect it, or name a file.');
    // A stream of its own, since a failure destroys the one that it was writing.
    const relay = new Writable({ write: (chunk: Buffer, _, done) => process.stdout.write(chunk, done) });
    return write(relay.on('error', () => undefined));
  }
  if (existsSync(file)) throw new Refusal('conflict', `${file} exists, and a backup overwrites nothing.`);
  const draft = `${file}.${randomUUID().slice(0, 8)}.partial`;
  const output = createWriteStream(draft, { flags: 'wx', mode: 0o600, flush: true });
  try {
    await once(output, 'open');
    const result = await write(output.on('error', () => undefined));
    await rename(draft, file);
    return result;
  } catch (error) {
    output.destroy();
    await rm(draft, { force: true });
    throw error instanceof Refusal
      ? error
      : new Refusal('unavailable', `${file} was not written: ${messageOf(error)}`);
  }
}

async function restoreCommand(file: string): Promise<void> {
  const { openBackup, restore } = await import('#libs/backup');
  const { withDatabase } = await import('../service/database.js');
  const config = new Config(process.env);
  const { stop } = stopSignals();
  const input = addAbortSignal(stop, await readFrom(file));
  try {
    const backup = await openBackup(input, config);
    const quarantine = await withDatabase(config, (store) => restore(store, backup));
    const { madeAt } = backup.manifest;
    const files = backup.placements.map(({ path }) => path);
    const listed = (text: string, ids: number[]): string | null =>
      ids.length > 0 ? `${text}: ${ids.join(', ')}.` : null;
    print({ madeAt, files, ...quarantine }, [
      `Restored the backup of ${instant(madeAt)}.`,
      ...files.map((path) => `Wrote ${path}.`),
      `Paused ${counted(quarantine.pausedGroups, 'group')}, because the backup does not know what was patched after that time.`,
      listed(
        'Cycles that had begun, and will wait for `patchtide cycle report`',
        quarantine.interruptedCycles,
      ),
      listed('Cycles that had not, and are cancelled', quarantine.cancelledCycles),
      '',
      'Next: start the service, revoke again any token that you revoked since, check each group against its',
      'machines, and then `patchtide group resume NAME`.',
    ]);
  } finally {
    input.destroy();
  }
}

async function readFrom(file: string): Promise<Readable> {
  if (file === STANDARD_STREAM) return process.stdin;
  try {
    return (await open(file)).createReadStream();
  } catch (error) {
    throw new Refusal(
      'unreadable',
      codeOf(error) === 'ENOENT' ? `There is no file ${file}.` : messageOf(error),
    );
  }
}
