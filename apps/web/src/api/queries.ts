// Progress is polled and not streamed: a browser allows six connections to a host, which open streams would use up,
// and polling stops by itself in a hidden tab.
import type { PageRequest } from '@tailrun/client';
import { isActive, type ExperimentDetail, type ExperimentInfo, type Page } from '@tailrun/documents';
import {
  useInfiniteQuery,
  useQuery,
  type QueryKey,
  type UseInfiniteQueryResult,
  type UseQueryResult,
} from '@tanstack/react-query';
import { client } from './session';

export const BUSY_POLL_MS = 700;
export const IDLE_POLL_MS = 4000;

export function useExperiment(id: string): UseQueryResult<ExperimentDetail> {
  return useQuery({
    queryKey: ['experiment', id],
    queryFn: () => client.experiment(id),
    refetchInterval: ({ state: { data } }) => {
      // Each answer has the whole spec, so a long book slows the polling by a millisecond for every five rows.
      const rows = Array.isArray(data?.spec.book) ? data.spec.book.length : 0;
      return (data && isActive(data) ? BUSY_POLL_MS : IDLE_POLL_MS) + rows / 5;
    },
  });
}

/** Options for a query of an experiment's results: fetched now and then while it runs, and once when it has changed. */
export function following(
  experiment: ExperimentInfo,
  key: QueryKey,
  everyMs: number,
): { queryKey: QueryKey; refetchInterval: number | false; staleTime: number; gcTime: number } {
  const { id, progress } = experiment;
  return isActive(experiment)
    ? { queryKey: [...key, id, 'running'], refetchInterval: everyMs, staleTime: 0, gcTime: 0 }
    : {
        queryKey: [...key, id, experiment.status, progress],
        refetchInterval: false,
        staleTime: Infinity,
        gcTime: 60_000,
      };
}

interface PagedOptions<Item> {
  queryKey: QueryKey;
  fetchPage(page: PageRequest): Promise<Page<Item>>;
  refetchInterval?: number | false | ((items: Item[]) => number);
  staleTime?: number;
  gcTime?: number;
}

function allItems<Item>({ pages }: { pages: Page<Item>[] }): Item[] {
  return pages.flatMap(({ items }) => items);
}

/** The items of a list route so far. While the key changes, those of the previous key stay on show. */
export function usePages<Item>({
  fetchPage,
  refetchInterval,
  ...options
}: PagedOptions<Item>): UseInfiniteQueryResult<Item[]> {
  return useInfiniteQuery({
    ...options,
    queryFn: ({ pageParam }) => fetchPage({ cursor: pageParam }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: ({ next }) => next,
    select: allItems<Item>,
    placeholderData: (previous) => previous,
    refetchInterval:
      typeof refetchInterval === 'function'
        ? ({ state: { data } }) => refetchInterval(data ? allItems(data) : [])
        : refetchInterval,
  });
}
