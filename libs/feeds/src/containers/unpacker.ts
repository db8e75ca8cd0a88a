import { messageOf } from '#libs/errors';
import { BrokenFile, Rejection, UnreadableSourceError } from '../errors.js';
import { describeSize, type Limits } from '../limits.js';
import type { Reading } from '../reading.js';
import { verify } from './checksums.js';
import { collect, peek } from './chunks.js';
import { decompressAs } from './decompress.js';
import type { Chunks, Entry, Member, PlainFile } from './entry.js';
import { type Packing, packingOf, SIGNATURE_BYTES } from './signatures.js';
import { tarEntries } from './tar.js';
import { zipEntries } from './zip.js';

interface DocumentReader {
  fromStream: (file: PlainFile) => AsyncIterable<Reading>;
  fromBytes: (name: string, bytes: Buffer) => Iterable<Reading>;
}

/** Damage to an archive shows while one of its members is being read, so it names the archive to blame. */
class DamagedArchive extends Error {
  constructor(
    readonly archiveName: string,
    message: string,
  ) {
    super(message);
  }
}

/** Opens packed files down to their documents, and keeps one source within its limits. */
export class Unpacker {
  private entryCount = 0;
  private unpackedBytes = 0;
  private isInsideXz = false;

  constructor(
    private readonly limits: Limits,
    private readonly documents: DocumentReader,
  ) {}

  /** Reads one file. Damage to it is thrown. */
  async *read(entry: Entry, depth = 0): AsyncGenerator<Reading> {
    try {
      yield* this.open(entry, depth);
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      yield { kind: 'rejected', document: entry.name, reason: error.message };
    }
  }

  /** Reads the members of a folder or archive. Damage to one of them costs only that one. */
  async *readAll(members: AsyncIterable<Member>, depth = 0): AsyncGenerator<Reading> {
    for await (const member of members) {
      if (++this.entryCount > this.limits.entries) {
        throw new UnreadableSourceError(`It holds more than ${this.limits.entries} files and folders.`);
      }
      if (member === null) continue;
      if (member.kind !== 'file') {
        yield member;
        continue;
      }
      try {
        const { name, bytes } = member;
        if (bytes && bytes.length <= this.limits.documentBytes && packingOf(bytes) === null) {
          for (const reading of this.documents.fromBytes(name, bytes)) yield reading;
        } else yield* this.read(member, depth);
      } catch (error) {
        if (error instanceof UnreadableSourceError) throw error;
        if (error instanceof DamagedArchive && error.archiveName !== member.name) throw error;
        yield { kind: 'rejected', document: member.name, reason: messageOf(error) };
      }
    }
  }

  private async *open(entry: Entry, depth: number): AsyncGenerator<Reading> {
    for (const checksum of entry.checksums ?? []) await verify(entry.open(), checksum);
    const { head, chunks, close } = await peek(entry.open(), SIGNATURE_BYTES);
    try {
      const packing = packingOf(head);
      if (packing === null) {
        yield* this.documents.fromStream({
          name: entry.name,
          head,
          chunks,
          checksums: entry.documentChecksums ?? [],
        });
      } else if (depth >= this.limits.archiveDepth) {
        throw new BrokenFile(`It is packed more than ${this.limits.archiveDepth} layers deep.`);
      } else {
        yield* await this.unpack(entry, packing, chunks, depth + 1);
      }
    } finally {
      await close();
    }
  }

  private async unpack(
    entry: Entry,
    packing: Packing,
    chunks: Chunks,
    depth: number,
  ): Promise<AsyncGenerator<Reading>> {
    const { name } = entry;
    const blamed = <T>(source: AsyncIterable<T>): AsyncIterable<T> => blame(source, name, packing);
    if (packing !== 'tar' && packing !== 'zip') {
      const open = (): Chunks => this.counted(blamed(decompressAs(packing, chunks)));
      const plain: Entry = { kind: 'file', name, open, documentChecksums: entry.documentChecksums };
      return packing === 'xz' ? this.openXz(plain, depth) : this.open(plain, depth);
    }
    const members =
      packing === 'tar'
        ? tarEntries(name, chunks)
        : zipEntries(name, entry.path ?? (await collect(chunks, this.limits.documentBytes)));
    // A tar is not compressed: its bytes were counted when the layer around it was unpacked.
    const guard = (content: Chunks): Chunks =>
      packing === 'zip' ? this.counted(blamed(content)) : blamed(content);
    return this.readAll(guardEach(blamed(members), guard), depth);
  }

  /** The decoder takes one stream at a time, so an inner one would wait for the outer one for ever. */
  private async *openXz(entry: Entry, depth: number): AsyncGenerator<Reading> {
    if (this.isInsideXz)
      throw new Rejection('An xz file inside another is not supported. Unpack the outer one.');
    this.isInsideXz = true;
    try {
      yield* this.open(entry, depth);
    } finally {
      this.isInsideXz = false;
    }
  }

  private async *counted(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      this.unpackedBytes += chunk.length;
      if (this.unpackedBytes > this.limits.unpackedBytes) {
        throw new UnreadableSourceError(
          `It unpacks to more than ${describeSize(this.limits.unpackedBytes)}.`,
        );
      }
      yield chunk;
    }
  }
}

async function* guardEach(
  members: AsyncIterable<Member>,
  guard: (content: Chunks) => Chunks,
): AsyncGenerator<Member> {
  for await (const member of members) {
    yield member?.kind === 'file' ? { ...member, open: () => guard(member.open()) } : member;
  }
}

/** Turns a library's error into damage to this archive, unless it is already explained. */
async function* blame<T>(source: AsyncIterable<T>, archiveName: string, packing: Packing): AsyncGenerator<T> {
  try {
    yield* source;
  } catch (error) {
    const explained = [DamagedArchive, UnreadableSourceError, BrokenFile, Rejection];
    if (explained.some((type) => error instanceof type)) throw error;
    throw new DamagedArchive(
      archiveName,
      `The ${packing} file is cut short or corrupt (${messageOf(error)}).`,
    );
  }
}
