// A backup is a tar.gz, whose checksum covers all of it. No entry is large, so both ways stream.
import { once } from 'node:events';
import type { Readable, Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { constants, createGunzip, createGzip } from 'node:zlib';
import tar from 'tar-stream';
import { messageOf, Refusal } from '#libs/errors';

export interface Entry {
  name: string;
  content: Buffer;
}

export async function writeArchive(entries: AsyncIterable<Entry>, output: Writable): Promise<void> {
  const pack = tar.pack();
  const written = pipeline(pack, createGzip({ level: constants.Z_BEST_SPEED }), output);
  const fill = async (): Promise<void> => {
    for await (const { name, content } of entries) {
      const sink = pack.entry({ name, size: content.length, mode: 0o600 });
      const taken = once(sink, 'finish');
      sink.end(content);
      await Promise.race([taken, written]);
    }
    pack.finalize();
  };
  const filled = fill().catch((error: unknown) => {
    pack.destroy(error as Error);
  });
  await Promise.all([written, filled]);
}

/** Only its end shows that the archive is whole. */
export async function* readArchive(input: Readable): AsyncGenerator<Entry, undefined> {
  const extract = tar.extract();
  const read = pipeline(input, createGunzip(), extract);
  read.catch(() => undefined);
  try {
    for await (const entry of extract) yield { name: entry.header.name, content: await buffer(entry) };
    await read;
  } catch (error) {
    throw damaged(messageOf(error));
  }
}

export function damaged(cause: string): Refusal {
  return new Refusal('unreadable', `This is not a whole patchtide backup: ${cause}. Nothing was restored.`);
}
