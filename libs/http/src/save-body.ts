import { createHash, randomUUID } from 'node:crypto';
import { open, rename, rm } from 'node:fs/promises';
import { pipeline, type Readable, type Transform } from 'node:stream';
import { passingError, permanentError, shown, shownCode, type HttpError } from './http-error.js';
import { networkError } from './network-error.js';

export function tooLarge(url: URL, maxBytes: number): HttpError {
  return permanentError(`${shown(url)} is larger than the download limit of ${maxBytes} bytes.`);
}

/** Yields the decoded body, and throws if it turns out cut short, empty or too large. */
export async function* readBody(
  url: URL,
  body: Readable,
  decoder: Transform | undefined,
  maxBytes: number,
): AsyncGenerator<Buffer> {
  // The pipeline hands any error to its last stream, where the loop sees it.
  const chunks: AsyncIterable<Buffer> = decoder ? pipeline(body, decoder, () => undefined) : body;
  let bytes = 0;
  try {
    for await (const chunk of chunks) {
      bytes += chunk.length;
      if (bytes > maxBytes) throw tooLarge(url, maxBytes);
      yield chunk;
    }
  } catch (error) {
    // The codes of zlib and of brotli.
    if (!/^(Z_|ERR__)/.test(shownCode(error))) throw networkError(error, url);
    throw passingError(`The compressed answer from ${shown(url)} is cut short or damaged.`);
  }
  if (bytes === 0) throw passingError(`${shown(url)} answered with an empty body.`);
}

/** Writes beside the target and renames, so that a failure leaves the previous file as it was. */
export async function saveBody(
  chunks: AsyncIterable<Buffer>,
  toFile: string,
): Promise<{ bytes: number; sha256: string }> {
  const partFile = `${toFile}.${randomUUID()}.part`;
  const writeFailed = (error: unknown): never => {
    throw permanentError(
      `The download cannot be written to ${toFile} (${shownCode(error)}). Check the folder and its free space.`,
    );
  };
  const hash = createHash('sha256');
  let bytes = 0;
  const file = await open(partFile, 'wx').catch(writeFailed);
  try {
    for await (const chunk of chunks) {
      hash.update(chunk);
      bytes += chunk.length;
      await file.appendFile(chunk).catch(writeFailed);
    }
    await file.close().catch(writeFailed);
    await rename(partFile, toFile).catch(writeFailed);
  } catch (error) {
    await file.close();
    await rm(partFile, { force: true });
    throw error;
  }
  return { bytes, sha256: hash.digest('hex') };
}
