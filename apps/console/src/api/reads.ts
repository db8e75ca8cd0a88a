import type { UseQueryResult } from '@tanstack/react-query';
import { api, named } from './client';
import { useRead } from './hooks';
import type { Answer, GroupStatus } from './types';

const MAX_PAGE = 1000;

export function useStatus(name: string): UseQueryResult<GroupStatus> {
  return useRead(['status', name], () => api.GET('/api/v1/groups/{name}/status', named(name)));
}

export function useAllFeeds(): UseQueryResult<Answer<'listFeeds'>> {
  return useRead(['feeds', 'all'], () =>
    api.GET('/api/v1/feeds', { params: { query: { limit: MAX_PAGE } } }),
  );
}
