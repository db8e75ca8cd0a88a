import {
  keepPreviousData,
  useMutation,
  type UseMutationResult,
  useQuery,
  useQueryClient,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import { useSearchParams } from 'react-router';
import { type Call, dataOf } from './client';

export const LIVE_MS = 4000;
const TYPING_MS = 200;

/** A slow answer is asked for less often, so that an open tab cannot keep the server busy. */
const REST_FACTOR = 5;

interface Reading<Data> {
  /** How often it is read again while the page is visible. */
  everyMs?: number | false | ((data: Data | undefined) => number);
  enabled?: boolean;
  /** With 0, an answer from an earlier visit is never shown. */
  gcTime?: number;
}

export function useRead<Data>(
  key: unknown[],
  call: () => Call<Data>,
  { everyMs = LIVE_MS, ...options }: Reading<Data> = {},
): UseQueryResult<Data> {
  const tookMs = useRef(0);
  return useQuery({
    ...options,
    queryKey: key,
    async queryFn() {
      const startedAt = performance.now();
      const data = await dataOf(call());
      tookMs.current = performance.now() - startedAt;
      return data;
    },
    refetchInterval({ state }) {
      const wanted = typeof everyMs === 'function' ? everyMs(state.data) : everyMs;
      return wanted && Math.max(wanted, REST_FACTOR * tookMs.current);
    },
  });
}

/** An answer that follows a form. It waits for a pause in typing, and the last one stays until the next has come. */
export function usePreview<Input, Data>(
  key: unknown[],
  input: Input | null,
  call: (input: Input, signal: AbortSignal) => Call<Data>,
  pauseMs = TYPING_MS,
): UseQueryResult<Data> & { isBehind: boolean } {
  const typed = JSON.stringify(input);
  const [settled, setSettled] = useState(typed);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(typed), pauseMs);
    return () => clearTimeout(timer);
  }, [typed, pauseMs]);

  const query = useQuery({
    queryKey: [...key, settled],
    queryFn: ({ signal }) => dataOf(call(JSON.parse(settled) as Input, signal)),
    enabled: settled !== 'null',
    placeholderData: keepPreviousData,
    refetchOnWindowFocus: false,
  });
  return { ...query, isBehind: input === null || typed !== settled || query.isPlaceholderData };
}

interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

export interface Pages<Item> {
  query: UseQueryResult<Page<Item>>;
  number: number;
  previous: (() => void) | null;
  next: (() => void) | null;
}

/** One page at a time. The cursors that led to it are in the URL, so it can be linked to and turned back. */
export function usePages<Item>(
  key: unknown[],
  call: (page: { limit: number; cursor?: number }) => Call<Page<Item>>,
  { limit = 25, param = 'page', ...reading }: Reading<Page<Item>> & { limit?: number; param?: string } = {},
): Pages<Item> {
  const [search, setSearch] = useSearchParams();
  const trail = search.get(param)?.match(/\d+/g) ?? [];
  const cursor = trail.length > 0 ? Number(trail.at(-1)) : undefined;
  const query = useRead([...key, limit, cursor], () => call({ limit, cursor }), reading);

  const turnTo = (cursors: string[]) => (): void => {
    const turned = new URLSearchParams(search);
    if (cursors.length > 0) turned.set(param, cursors.join('.'));
    else turned.delete(param);
    setSearch(turned, { preventScrollReset: true });
  };
  const nextCursor = query.data?.nextCursor;
  return {
    query,
    number: trail.length + 1,
    previous: trail.length > 0 ? turnTo(trail.slice(0, -1)) : null,
    next: nextCursor ? turnTo([...trail, nextCursor]) : null,
  };
}

/** A request that changes something. Whatever is on the screen is then read again, also after a refusal. */
export function useAction<Data, Input = void>(
  call: (input: Input) => Call<Data>,
  onDone?: (data: Data) => void | Promise<void>,
): UseMutationResult<Data, Error, Input> {
  const client = useQueryClient();
  return useMutation({
    mutationFn: (input: Input) => dataOf(call(input)),
    onSuccess: (data) => onDone?.(data),
    onSettled: () => void client.invalidateQueries(),
  });
}
