import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { DAY_MS } from '#libs/clock';
import { fetchListed } from '../listing/fetch-listed.js';
import { fingerprintOf, listingOf, type Listed } from '../listing/listed.js';
import { dueAmong, listingStateSchema, trustedValidators } from '../listing/state.js';
import { wrongAnswer } from '../remote.js';
import type { Fetched } from '../source.js';
import type { Sync } from '../sync.js';
import { hasElapsed, parseTimeMs } from '../time.js';
import { folderOf } from '../urls.js';
import { fetchExport } from './export.js';
import { recordFault } from './record.js';

/** Records are sometimes changed without a new date, or deleted, and only the whole export shows that. */
const FULL_COMPARISON_MS = 7 * DAY_MS;
/** Beyond this, one zip is kinder to both sides than single requests. */
const MAX_SINGLE_RECORDS = 1000;

const cursorSchema = z.object({ records: listingStateSchema, exportedAtMs: z.number() });

/** The URL is one ecosystem's folder, which holds all.zip, modified_id.csv and a file for each record. */
export async function syncOsv(sync: Sync): Promise<Fetched> {
  const { remote, workspace, nowMs } = sync;
  const folder = folderOf(sync.source.url, ['all.zip', 'modified_id.csv']);
  const previous = cursorSchema.safeParse(sync.cursor).data;
  const isComparisonDue = !previous || hasElapsed(FULL_COMPARISON_MS, previous.exportedAtMs, nowMs);

  const indexUrl = `${folder}modified_id.csv`;
  const validators = isComparisonDue ? undefined : trustedValidators(previous.records, nowMs);
  const index = await remote.readIfChanged(indexUrl, { validators });
  if (!index) return { path: null, cursor: { ...previous }, missing: [], isWhole: false };
  const lines = index.bytes.toString().split('\n');
  const listing = await listingOf(indexUrl, lines, (line) => listedRecord(line, folder));
  if (listing.documents.length === 0) throw wrongAnswer(indexUrl, 'a list of times and ids');

  const changed = previous ? dueAmong(listing.documents, previous.records, -Infinity) : [];
  const takesExport = isComparisonDue || changed.length > MAX_SINGLE_RECORDS;
  const due = takesExport
    ? await fetchExport(sync, `${folder}all.zip`, listing.documents, new Set(changed))
    : changed;
  const { state, missing } = await fetchListed(sync, {
    listing,
    due,
    previous: previous?.records,
    validators: index.validators,
    check: async (file, listed) => recordFault(await readFile(file), listed),
  });
  return {
    path: await workspace.documents(),
    cursor: { records: state, exportedAtMs: takesExport ? nowMs : previous.exportedAtMs },
    missing,
    isWhole: takesExport && missing.length === 0,
  };
}

function listedRecord(line: string, folder: string): Listed | undefined {
  const [time = '', id, ...rest] = line.trim().split(',');
  const timeMs = parseTimeMs(time);
  if (timeMs === null || !id || rest.length > 0) return undefined;
  // The list of all ecosystems puts a folder before each id.
  const path = `${id}.json`.split('/');
  const url = folder + path.map(encodeURIComponent).join('/');
  return { url, name: path.at(-1) ?? id, timeMs, fingerprint: fingerprintOf(url, time) };
}
