import { access, constants, stat } from 'node:fs/promises';
import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { Pack } from 'tar-stream';
import { messageOf } from '#libs/errors';
import { verify } from './checksums.js';
import { folderEntries } from './folder.js';

type OnRejected = (document: string, reason: string) => void;

/** A folder as one tar.gz, with the files that reading it in place would take. */
export async function packFolder(path: string, onRejected: OnRejected): Promise<Readable> {
  const archive = (await import('tar-stream')).pack();
  const packed = new PassThrough();
  // Whoever reads `packed` learns of a fault from it, now or later.
  packed.on('error', () => undefined);
  pipeline(archive, createGzip({ level: 1 }), packed).catch(() => undefined);
  addFiles(archive, path, onRejected).catch((error: unknown) => packed.destroy(error as Error));
  return packed;
}

async function addFiles(archive: Pack, path: string, onRejected: OnRejected): Promise<void> {
  for await (const member of folderEntries(path)) {
    if (member?.kind === 'rejected') onRejected(member.document, member.reason);
    if (member?.kind !== 'file' || !member.path) continue;
    try {
      await access(member.path, constants.R_OK);
      for (const checksum of member.checksums ?? []) await verify(member.open(), checksum);
    } catch (error) {
      onRejected(member.name, messageOf(error));
      continue;
    }
    const { size } = await stat(member.path);
    await pipeline(member.open(), archive.entry({ name: member.name, size }));
  }
  archive.finalize();
}
