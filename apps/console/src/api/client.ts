import createClient from 'openapi-fetch';
import type { components, paths } from '../generated/api';

type Problem = components['schemas']['Problem'];

export class ApiError extends Error {
  constructor(
    /** 0 when there was no answer. */
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

let csrfToken = '';

export function setCsrfToken(token: string): void {
  csrfToken = token;
}

export const api = createClient<paths>();

api.use({
  onRequest({ request }) {
    if (request.method !== 'GET') request.headers.set('x-csrf-token', csrfToken);
  },
  async onResponse({ response }) {
    if (response.ok) return;
    // A proxy's error page is no problem document.
    const problem = (await response.json().catch(() => null)) as Problem | null;
    throw new ApiError(response.status, problem?.detail ?? `The server answered ${response.status}.`);
  },
  onError: () => new ApiError(0, 'patchtide cannot be reached. Is it still running?'),
});

export type Call<Data> = Promise<{ data?: Data }>;

/** A failure has been thrown by now, so the data is there. */
export async function dataOf<Data>(call: Call<Data>): Promise<Data> {
  return (await call).data as Data;
}

/** The parameters of a route under /{name}. */
export function named(name: string): { params: { path: { name: string } } } {
  return { params: { path: { name } } };
}

/** The address of a file that the browser downloads by itself, with the session's cookie. */
export function fileUrl(path: keyof paths, query: Record<string, string | number | undefined>): string {
  const given = Object.entries(query).flatMap(([key, value]) => (value ? [[key, String(value)]] : []));
  return `${path}?${new URLSearchParams(given)}`;
}
