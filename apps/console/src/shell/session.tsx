import { queryOptions } from '@tanstack/react-query';
import { createContext, type ReactNode, use } from 'react';
import { api, dataOf, setCsrfToken } from '../api/client';
import type { Permission, Session } from '../api/types';

export const sessionQuery = queryOptions({
  queryKey: ['session'],
  queryFn: async () => {
    const { session } = await dataOf(api.GET('/api/v1/session'));
    setCsrfToken(session?.csrfToken ?? '');
    return session;
  },
});

export const CurrentSession = createContext<Session | null>(null);

/** Only for hiding controls. The API decides. */
export function useCan(permission: Permission): boolean {
  return use(CurrentSession)?.permissions.includes(permission) ?? false;
}

export function Can({ do: permission, children }: { do: Permission; children: ReactNode }): ReactNode {
  return useCan(permission) && children;
}
