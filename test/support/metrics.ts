import { ADMIN_TOKEN } from './api.js';

export function fetchMetrics(url: string, token = ADMIN_TOKEN) {
  return fetch(`${url}/metrics`, { headers: { authorization: `Bearer ${token}` } });
}

/** Each series, written as Prometheus writes it, with its value. */
export async function scrape(url: string, token?: string): Promise<Record<string, number>> {
  const answer = await fetchMetrics(url, token);
  const text = await answer.text();
  if (!answer.ok) throw new Error(text);
  return Object.fromEntries(
    [...text.matchAll(/^(\w.*) (\S+)$/gm)].map(([, series, value]) => [
      series,
      Number(value!.replace('Inf', 'Infinity')),
    ]),
  );
}

/** Each metric with the names of its labels, such as `patchtide_queue_jobs{queue,state}`. */
export async function metricNames(url: string) {
  return [...new Set(Object.keys(await scrape(url)).map((series) => series.replace(/="[^"]*"/g, '')))].sort();
}
