import { ApiError } from '@tailrun/client';
import type { UseInfiniteQueryResult, UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { isRefusal } from '../api/session';
import { Empty, Notice } from '../ui/notice';

interface LoadedProps<Data> {
  query: UseQueryResult<Data> | UseInfiniteQueryResult<Data>;
  /** What is being loaded, as in "the workers". */
  what: string;
  children(data: Data): ReactNode;
}

/** Shows a query's data or, until it has some, what is going on and what to do. */
export function Loaded<Data>({ query, what, children }: LoadedProps<Data>): ReactNode {
  const { data, error, refetch } = query;
  if (isRefusal(error, 404)) return <NotFound>{error.message} It may have been deleted.</NotFound>;
  if (error) {
    const mayPass = !(error instanceof ApiError) || error.status >= 500;
    return (
      <Notice tone="error" title={`Could not load ${what}`}>
        {error.message} {mayPass && <button onClick={() => void refetch()}>Try again</button>}
      </Notice>
    );
  }
  return data === undefined ? (
    <p className="loading" role="status">
      Loading {what}…
    </p>
  ) : (
    children(data)
  );
}

export function NotFound({ children }: { children: ReactNode }): ReactNode {
  return (
    <Empty title="Not found">
      <p>{children}</p>
      <Link className="button" href="/">
        See all experiments
      </Link>
    </Empty>
  );
}

export function ShowMore({ query }: { query: UseInfiniteQueryResult }): ReactNode {
  const { hasNextPage, isFetchingNextPage, fetchNextPage } = query;
  return (
    hasNextPage && <button onClick={() => void fetchNextPage()}>{isFetchingNextPage ? 'Loading…' : 'Show more'}</button>
  );
}
