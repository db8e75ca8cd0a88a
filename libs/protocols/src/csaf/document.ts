import { DAY_MS } from '#libs/clock';
import { fingerprintOf, agingStamp, type Listed } from '../listing/listed.js';
import { parseTimeMs } from '../time.js';
import { fileNameOf } from '../urls.js';

/** Siemens and CISA date by the day, so a second revision on one day looks like the first. */
const RECHECK_AGES_MS = [2 * DAY_MS];
/** Without a date, only fetching it again shows a revision. */
const UNDATED_REFETCH_MS = 7 * DAY_MS;

export function listedDocument(url: string, time: string | undefined, nowMs: number): Listed {
  const timeMs = parseTimeMs(time);
  const stamp =
    timeMs === null
      ? `${time ?? ''} ${Math.floor(nowMs / UNDATED_REFETCH_MS)}`
      : agingStamp(timeMs, nowMs, RECHECK_AGES_MS);
  return { url, name: fileNameOf(url), timeMs, fingerprint: fingerprintOf(url, stamp) };
}
