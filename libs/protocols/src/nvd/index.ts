import { z } from 'zod';
import { DAY_MS, HOUR_MS } from '#libs/clock';
import type { Fetched, MissingDocument } from '../source.js';
import type { Sync } from '../sync.js';
import { fetchQuery } from './pages.js';
import { querySchema, windowsBetween } from './query.js';

/** A record can show up some time after its own modified date. */
const OVERLAP_MS = 6 * HOUR_MS;
/** Queries by date have been known to leave out changed records. */
const FULL_COMPARISON_MS = 30 * DAY_MS;
/** A full load is hundreds of requests, so one that fell short is not repeated at every poll. */
const SHORT_COMPARISON_MS = DAY_MS;

const cursorSchema = z.object({
  syncedUntilMs: z.number(),
  comparisonDueMs: z.number(),
  /** What the last full comparison fell short by. */
  shortfall: z.object({ document: z.string(), reason: z.string() }).optional(),
});
type Cursor = z.infer<typeof cursorSchema>;

const planSchema = z.object({ queries: z.array(querySchema), untilMs: z.number() });
type Plan = z.infer<typeof planSchema>;

export async function syncNvd(sync: Sync): Promise<Fetched> {
  const { workspace, nowMs } = sync;
  const previous = cursorSchema.safeParse(sync.cursor).data;
  // Pages fit together only within one query, so a resumed attempt repeats the first one's and then catches up.
  const plan = workspace.recall('plan', planSchema) ?? planFor(previous, sync);
  await workspace.note('plan', plan);
  const catchUp = nowMs > plan.untilMs ? windowsBetween(plan.untilMs - OVERLAP_MS, nowMs) : [];

  const cursor: Cursor = { comparisonDueMs: nowMs + FULL_COMPARISON_MS, ...previous, syncedUntilMs: nowMs };
  const missing: MissingDocument[] = [];
  for (const query of [...plan.queries, ...catchUp]) {
    const shortfall = await fetchQuery(sync, query);
    if (query === null) {
      cursor.shortfall = shortfall;
      cursor.comparisonDueMs = nowMs + (shortfall ? SHORT_COMPARISON_MS : FULL_COMPARISON_MS);
    } else if (shortfall) {
      missing.push(shortfall);
      cursor.syncedUntilMs = Math.min(cursor.syncedUntilMs, query.startMs + OVERLAP_MS);
    }
  }
  if (cursor.shortfall) missing.push(cursor.shortfall);
  return { path: await workspace.documents(), cursor, missing, isWhole: false };
}

function planFor(previous: Cursor | undefined, { nowMs, fromMs }: Sync): Plan {
  const startMs = previous ? previous.syncedUntilMs - OVERLAP_MS : fromMs;
  // A start in the future means that the clock was wrong, so that nothing is known to be covered.
  const isFull =
    !Number.isFinite(startMs) || startMs >= nowMs || nowMs >= (previous?.comparisonDueMs ?? Infinity);
  return { queries: isFull ? [null] : windowsBetween(startMs, nowMs), untilMs: nowMs };
}
