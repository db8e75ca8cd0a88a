import { readFile } from 'node:fs/promises';
import { z } from 'zod';
import { HOUR_MS } from '#libs/clock';
import { parseJson } from './json.js';
import { fetchListed, OLDER_THAN_LISTED, type Fault } from './listing/fetch-listed.js';
import { agingStamp, fingerprintOf, furtherPagesOf, listingOf, type Listed } from './listing/listed.js';
import { dueAmong, listingStateSchema } from './listing/state.js';
import { wrongAnswer } from './remote.js';
import type { Fetched } from './source.js';
import type { Sync } from './sync.js';
import { isBehind, parseTimeMs } from './time.js';
import { resolveLink } from './urls.js';

/** A month has been seen to change 15 hours after its date, and keep that date. */
const RECHECK_AGES_MS = [6, 12, 18, 24, 48].map((hours) => hours * HOUR_MS);
/** Any other month without entries is the server's slip. */
const EMPTY_MONTHS = ['2017-May-B'];

const cursorSchema = z.object({ months: listingStateSchema });
const indexSchema = z.object({ value: z.array(z.unknown()), '@odata.nextLink': z.string().nullish() });
const entrySchema = z.object({ ID: z.string(), CurrentReleaseDate: z.string(), CvrfUrl: z.string() });
const jsonMonthSchema = z.object({
  DocumentTracking: z.object({ CurrentReleaseDate: z.string().optional() }),
  Vulnerability: z.array(z.unknown()).nullish(),
});

/** The URL is the index of months. A month that drops out of it is fetched again when it returns. */
export async function syncMsrc(sync: Sync): Promise<Fetched> {
  const { url } = sync.source;
  const index = parseJson(
    await sync.remote.read(url, { headers: { accept: 'application/json' } }),
    indexSchema,
  );
  const listing = await listingOf(url, index?.value ?? [], (entry) => listedMonth(entry, sync));
  if (listing.documents.length === 0) throw wrongAnswer(url, "MSRC's list of months");
  if (index?.['@odata.nextLink']) {
    listing.unreadable.push(furtherPagesOf(url));
  }

  const previous = cursorSchema.safeParse(sync.cursor).data?.months;
  const { state, missing } = await fetchListed(sync, {
    listing,
    due: dueAmong(listing.documents, previous, sync.fromMs),
    previous,
    check: checkMonth,
    options: { headers: { accept: 'application/xml' } },
  });
  return { path: await sync.workspace.documents(), cursor: { months: state }, missing, isWhole: false };
}

function listedMonth(entry: unknown, { source, nowMs }: Sync): Listed | undefined {
  const month = entrySchema.safeParse(entry).data;
  const url = resolveLink(month?.CvrfUrl, source.url);
  const timeMs = parseTimeMs(month?.CurrentReleaseDate);
  if (!month || !url || timeMs === null) return undefined;
  const fingerprint = fingerprintOf(url, agingStamp(timeMs, nowMs, RECHECK_AGES_MS));
  return { url, name: month.ID, timeMs, fingerprint };
}

async function checkMonth(file: string, listed: Listed): Promise<Fault | undefined> {
  const month = outlineOf(await readFile(file));
  if (!month) return { reason: 'The answer is not a whole CVRF document.' };
  if (!month.hasEntries && !EMPTY_MONTHS.includes(listed.name)) {
    return { reason: 'The month came without any entries.' };
  }
  return isBehind(parseTimeMs(month.date), listed.timeMs) ? OLDER_THAN_LISTED : undefined;
}

/** XML is searched and not parsed, because a month can be 10 MB. */
function outlineOf(bytes: Buffer): { date?: string; hasEntries: boolean } | undefined {
  const text = bytes.toString('latin1');
  if (/<\/(\w+:)?cvrfdoc>\s*$/.test(text.slice(-200))) {
    const date = /CurrentReleaseDate>([^<]+)/.exec(text)?.[1];
    return { date, hasEntries: /<(\w+:)?Vulnerability[\s>]/.test(text) };
  }
  const month = parseJson(bytes, jsonMonthSchema);
  return (
    month && { date: month.DocumentTracking.CurrentReleaseDate, hasEntries: !!month.Vulnerability?.length }
  );
}
