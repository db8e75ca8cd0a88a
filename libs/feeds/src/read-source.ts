import { stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { messageOf } from '#libs/errors';
import { type Entry, fileOnDisk } from './containers/entry.js';
import { folderEntries } from './containers/folder.js';
import { Unpacker } from './containers/unpacker.js';
import { readBytes, readStream } from './documents/index.js';
import { UnreadableSourceError } from './errors.js';
import { DEFAULT_LIMITS } from './limits.js';
import { cleanLine } from './normalise/strings.js';
import type { Reading, ReadOptions } from './reading.js';
import { isKnownEncoding } from './syntax/decode.js';

const MESSAGE_LENGTH = 1000;

export async function* readSource(path: string, options: ReadOptions): AsyncGenerator<Reading> {
  const name = options.name ?? (basename(path) || path);
  const unreadable = (reason: string, cause?: unknown): UnreadableSourceError =>
    new UnreadableSourceError(cleanLine(`Cannot read ${name}. ${reason}`, MESSAGE_LENGTH), { cause });

  if (options.encoding !== undefined && !isKnownEncoding(options.encoding)) {
    throw unreadable(`"${options.encoding}" is not a known encoding; try a name such as windows-1252.`);
  }
  const stats = await stat(path).catch((error: unknown) => {
    const isMissing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw unreadable(isMissing ? 'There is no such file or folder.' : messageOf(error), error);
  });

  const limits = { ...DEFAULT_LIMITS, ...options.limits };
  const unpacker = new Unpacker(limits, {
    fromStream: (file) => readStream(file, options, limits),
    fromBytes: (document, bytes) => readBytes(document, bytes, options, limits),
  });
  // A pipe can be read only once and in order.
  const file: Entry = { ...fileOnDisk(name, path), path: stats.isFile() ? path : undefined };
  try {
    const readings = stats.isDirectory() ? unpacker.readAll(folderEntries(path)) : unpacker.read(file);
    for await (const reading of readings) yield storable(reading);
  } catch (error) {
    throw unreadable(messageOf(error), error);
  }
}

/** Names and reasons quote the source, and end up in a database and on a terminal. */
function storable(reading: Reading): Reading {
  const document = cleanLine(reading.document, MESSAGE_LENGTH);
  if (reading.kind === 'facts') return { ...reading, document };
  return reading.kind === 'advisory'
    ? { ...reading, document, warnings: reading.warnings.map((text) => cleanLine(text, MESSAGE_LENGTH)) }
    : { ...reading, document, reason: cleanLine(reading.reason, MESSAGE_LENGTH) };
}
