import { collect, everyItem } from '@tailrun/client';
import { formatCount, localTime, plural, type WorkerInfo } from '@tailrun/documents';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { client } from '../api/session';
import { useTitle } from '../shell/address';
import { Loaded } from '../shell/loaded';
import { Empty } from '../ui/notice';
import { PagedTable } from '../ui/paged-table';
import { StatusLabel } from '../ui/status';
import type { Column } from '../ui/table';

const POLL_MS = 2000;

const COLUMNS: Column<WorkerInfo>[] = [
  { title: 'Worker', strong: true, text: ({ id }) => id, sortValue: ({ id }) => id },
  { title: 'State', text: ({ state }) => state, render: ({ state }) => <StatusLabel status={state} /> },
  {
    title: 'Busy cores',
    align: 'decimal',
    text: ({ busyCores, cores }) => `${busyCores} of ${cores}`,
    sortValue: ({ busyCores }) => busyCores,
  },
  {
    title: 'Runs done',
    align: 'decimal',
    text: ({ runsDone }) => formatCount(runsDone),
    sortValue: ({ runsDone }) => runsDone,
  },
  { title: 'Host', text: ({ host }) => host, sortValue: ({ host }) => host },
  { title: 'Engine', text: ({ engine }) => engine },
  { title: 'Plug-ins', text: ({ plugins }) => plugins.map(({ type }) => type).join(', ') },
  { title: 'Started', text: ({ startedAt }) => localTime(startedAt), sortValue: ({ startedAt }) => startedAt },
  { title: 'Note', wraps: true, text: ({ reason }) => reason ?? '' },
];

export function WorkersPage(): ReactNode {
  useTitle('Workers');
  const query = useQuery({
    queryKey: ['workers'],
    queryFn: () => collect(everyItem((cursor) => client.workers({ cursor }))),
    refetchInterval: POLL_MS,
  });
  const total = (field: 'cores' | 'busyCores'): number =>
    (query.data ?? []).reduce((sum, worker) => sum + worker[field], 0);
  return (
    <>
      <header className="page-head">
        <div>
          <h1>Workers</h1>
          {total('cores') > 0 && (
            <p className="muted">
              {total('busyCores')} of {plural(total('cores'), 'core')} busy
            </p>
          )}
        </div>
      </header>
      <Loaded query={query} what="the workers">
        {(workers) =>
          workers.length > 0 ? (
            <PagedTable label="Workers" columns={COLUMNS} rows={workers} keyOf={({ id }) => id} />
          ) : (
            <Empty title="No worker is running">
              <p>
                Experiments wait until one is. Start it with <code>tailrun worker</code>, or give the coordinator cores
                of its own with <code>tailrun serve --cores N</code>.
              </p>
            </Empty>
          )
        }
      </Loaded>
    </>
  );
}
