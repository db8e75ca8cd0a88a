import { z } from 'zod';
import { DAY_MS } from '#libs/clock';

/** The API refuses more than 120 days. */
const MAX_WINDOW_MS = 119 * DAY_MS;

/** The records modified in a window, or with `null` all records. */
export const querySchema = z.object({ startMs: z.number(), endMs: z.number() }).nullable();
export type Query = z.infer<typeof querySchema>;

/** Each window starts where the last one ends, and both ends count. */
export function windowsBetween(startMs: number, endMs: number): Query[] {
  return Array.from({ length: Math.max(0, Math.ceil((endMs - startMs) / MAX_WINDOW_MS)) }, (_, index) => ({
    startMs: startMs + index * MAX_WINDOW_MS,
    endMs: Math.min(endMs, startMs + (index + 1) * MAX_WINDOW_MS),
  }));
}

export function pageUrl(baseUrl: string, query: Query, startIndex: number, pageSize: number): string {
  const parameters = new URLSearchParams({ resultsPerPage: `${pageSize}`, startIndex: `${startIndex}` });
  if (query) {
    parameters.set('lastModStartDate', withOffset(query.startMs));
    parameters.set('lastModEndDate', withOffset(query.endMs));
  }
  // The user's own filters stay as written: some, such as hasKev, must come without an equals sign.
  const url = new URL(baseUrl);
  const filters = url.search.slice(1).split('&');
  const kept = filters.filter((filter) => filter !== '' && !parameters.has(filter.replace(/=.*/, '')));
  url.search = [...kept, parameters.toString()].join('&');
  return url.href;
}

export function nameOf(query: Query): string {
  const compact = (timeMs: number): string => new Date(timeMs).toISOString().replace(/[-:]|\.\d+/g, '');
  return query ? `nvd-${compact(query.startMs)}-${compact(query.endMs)}` : 'nvd-all';
}

function withOffset(timeMs: number): string {
  return new Date(timeMs).toISOString().replace('Z', '+00:00');
}
