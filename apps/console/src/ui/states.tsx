import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Tone } from './badge';
import { Prose } from './text';

export function Notice({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  return <div className={`notice ${tone}`}>{children}</div>;
}

export function Notices({ tone, texts }: { tone: Tone; texts: string[] }): ReactNode {
  return texts.map((text) => (
    <Notice key={text} tone={tone}>
      <Prose text={text} />
    </Notice>
  ));
}

export function Failure({ error, children }: { error: Error | null; children?: ReactNode }): ReactNode {
  if (!error) return null;
  return (
    <div className="notice bad spread" role="alert">
      <span>
        <Prose text={error.message} />
      </span>
      {children}
    </div>
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return <p className="empty">{children}</p>;
}

export function Loading(): ReactNode {
  return (
    <p className="loading" role="status">
      Loading…
    </p>
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data>;
  children: (data: Data) => ReactNode;
}

/** What was read earlier stays when a refresh fails, under a notice that says so. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  const { data, error } = query;
  if (data === undefined && !error) return <Loading />;
  return (
    <>
      <Failure error={error}>
        {data !== undefined && <span>What is shown may be out of date.</span>}
        <button type="button" onClick={() => void query.refetch()}>
          Try again
        </button>
      </Failure>
      {data !== undefined && children(data)}
    </>
  );
}
