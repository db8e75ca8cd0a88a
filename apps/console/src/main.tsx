import { MutationCache, QueryCache, QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { createBrowserRouter } from 'react-router';
import { RouterProvider } from 'react-router/dom';
import { ApiError } from './api/client';
import { routes } from './shell/routes';
import { sessionQuery } from './shell/session';
import { applyTheme } from './shell/theme';
import './styles/index.css';

function onError(error: Error): void {
  if (error instanceof ApiError && error.status === 401) client.setQueryData(sessionQuery.queryKey, null);
}

// A server on this machine answers even when the browser thinks that it is offline.
const client = new QueryClient({
  queryCache: new QueryCache({ onError }),
  mutationCache: new MutationCache({ onError }),
  defaultOptions: { queries: { networkMode: 'always', retry: false }, mutations: { networkMode: 'always' } },
});

applyTheme();
createRoot(document.getElementById('root') ?? document.body).render(
  <QueryClientProvider client={client}>
    <RouterProvider router={createBrowserRouter(routes)} />
  </QueryClientProvider>,
);
