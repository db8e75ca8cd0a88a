import { DAY_MS } from '#libs/clock';
import { fetchOne, type Check } from '../listing/fetch-listed.js';
import type { Listed } from '../listing/listed.js';
import { ignoreAbsence } from '../remote.js';
import type { Sync } from '../sync.js';
import { parseTimeMs } from '../time.js';
import type { Hashes } from './hashes.js';

const ARCHIVE_NAME = /^\w+_(\d{4}-\d\d-\d\d)\.tar\.zst$/;
/** The name gives a day, but no hour or zone. */
const OVERLAP_MS = 2 * DAY_MS;

/**
 * Red Hat packs its directory weekly, which saves a first load tens of thousands of requests. Returns the
 * documents that are still due: all of them, unless there is an archive and it matches its hash.
 */
export async function takeArchive(
  sync: Sync,
  folder: string,
  due: Listed[],
  hashes: Hashes,
): Promise<Listed[]> {
  const pointer = await sync.remote.read(`${folder}archive_latest.txt`).catch(ignoreAbsence);
  const [name, day] = ARCHIVE_NAME.exec(pointer?.toString().trim() ?? '') ?? [];
  const packedMs = parseTimeMs(day);
  if (!name || packedMs === null) return due;

  const archive = { url: folder + name, name, timeMs: packedMs, fingerprint: name };
  const check: Check = async (file) =>
    (await hashes.compare(file, archive)).kind === 'matches' ? undefined : { reason: 'It is unverified.' };
  const isVerified = await fetchOne(sync, archive, { check, options: { maxBytes: Infinity } }).then(
    (fault) => fault === undefined,
    ignoreAbsence,
  );
  if (!isVerified) return due;
  return due.filter(({ timeMs }) => timeMs === null || timeMs >= packedMs - OVERLAP_MS);
}
