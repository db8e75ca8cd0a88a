import { rm } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import yauzl from 'yauzl';
import { DAY_MS } from '#libs/clock';
import { DEFAULT_LIMITS } from '#libs/feeds';
import { fetchOne } from '../listing/fetch-listed.js';
import { fileNameFor, type Listed } from '../listing/listed.js';
import { wrongAnswer } from '../remote.js';
import type { Sync } from '../sync.js';
import { recordFault } from './record.js';

/** How long a record may take to reach the zip after its own date. */
const OVERLAP_MS = 2 * DAY_MS;

/**
 * Brings all.zip into the workspace, and returns the listed records that it lacks or holds in an older revision.
 * `changed` are known to have changed lately, whatever their dates say.
 */
export async function fetchExport(
  sync: Sync,
  url: string,
  documents: Listed[],
  changed: Set<Listed>,
): Promise<Listed[]> {
  // A resumed attempt keeps a zip of the same day.
  const zip = { url, name: 'all.zip', timeMs: null, fingerprint: `${Math.floor(sync.nowMs / DAY_MS)}` };
  await fetchOne(sync, zip, { check: () => Promise.resolve(undefined), options: { maxBytes: Infinity } });
  const path = sync.workspace.pathOf(fileNameFor(zip));

  const pastMs = ({ timeMs }: Listed): number => (timeMs !== null && timeMs <= sync.nowMs ? timeMs : 0);
  const recentMs = documents.reduce((newest, listed) => Math.max(newest, pastMs(listed)), 0) - OVERLAP_MS;
  const isInDoubt = (listed: Listed): boolean =>
    changed.has(listed) || (listed.timeMs ?? Infinity) >= recentMs - OVERLAP_MS;
  try {
    // Unpacking every record would take minutes. One recent record shows that the zip is recent too.
    const lacking = await findLacking(path, documents, isInDoubt, sync.signal);
    const isRecent = documents.some((listed) => pastMs(listed) >= recentMs && !lacking.has(listed));
    return [...(isRecent ? lacking : await findLacking(path, documents, () => true, sync.signal))];
  } catch {
    sync.signal.throwIfAborted();
    await rm(path);
    throw wrongAnswer(url, 'a whole zip of records');
  }
}

async function findLacking(
  path: string,
  documents: Listed[],
  isInDoubt: (listed: Listed) => boolean,
  signal: AbortSignal,
): Promise<Set<Listed>> {
  const lacking = new Set(documents);
  const byName = new Map(documents.map((listed) => [listed.name, listed]));
  const zip = await yauzl.openPromise(path, { autoClose: false });
  try {
    for await (const entry of zip.eachEntry()) {
      signal.throwIfAborted();
      const listed = byName.get(entry.fileName);
      if (!listed || entry.uncompressedSize > DEFAULT_LIMITS.documentBytes) continue;
      if (isInDoubt(listed) && recordFault(await buffer(await zip.openReadStreamPromise(entry)), listed))
        continue;
      lacking.delete(listed);
    }
  } finally {
    zip.close();
  }
  return lacking;
}
