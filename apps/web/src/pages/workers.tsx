import { collect, everyItem } from '@tailrun/client';
import {
  describeActivities,
  describeActivity,
  formatCount,
  localTime,
  plural,
  type WorkerInfo,
} from '@tailrun/documents';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { client } from '../api/session';
import { experimentHref, useTitle } from '../shell/address';
import { Loaded } from '../shell/loaded';
import { Empty } from '../ui/notice';
import { PagedTable } from '../ui/paged-table';
import { StatusLabel } from '../ui/status';
import type { Column } from '../ui/table';

const POLL_MS = 2000;

const IDENTITY: Column<WorkerInfo>[] = [
  { title: 'Worker', tone: 'strong', text: ({ id }) => id, value: ({ id }) => id },
  { title: 'State', text: ({ state }) => state, render: ({ state }) => <StatusLabel status={state} /> },
];

const DETAILS: Column<WorkerInfo>[] = [
  {
    title: 'Runs done',
    kind: 'figure',
    text: ({ runsDone }) => formatCount(runsDone),
    value: ({ runsDone }) => runsDone,
  },
  { title: 'Host', text: ({ host }) => host, value: ({ host }) => host },
  { title: 'Processor', text: ({ processor }) => processor ?? '', value: ({ processor }) => processor },
  { title: 'Engine', text: ({ engine }) => engine },
  { title: 'Plug-ins', text: ({ plugins }) => plugins.map(({ type }) => type).join(', ') },
  { title: 'Started', text: ({ startedAt }) => localTime(startedAt), value: ({ startedAt }) => startedAt },
];

const LIVE_COLUMNS: Column<WorkerInfo>[] = [
  ...IDENTITY,
  {
    title: 'Busy cores',
    kind: 'figure',
    text: ({ busyCores, cores }) => `${busyCores} of ${cores}`,
    value: ({ busyCores }) => busyCores,
  },
  activityColumn('Computing'),
  ...DETAILS,
  { title: 'Note', text: ({ reason }) => reason ?? '' },
];

const LOST_COLUMNS: Column<WorkerInfo>[] = [
  ...IDENTITY,
  { title: 'Last seen', text: ({ seenAt }) => localTime(seenAt), value: ({ seenAt }) => seenAt },
  activityColumn('Was computing'),
  ...DETAILS,
];

function activityColumn(title: string): Column<WorkerInfo> {
  return {
    title,
    hint: 'For each experiment, the cores that are on it and the oldest of their runs',
    text: ({ activity }) => describeActivities(activity) || 'nothing',
    render: ({ activity }) =>
      activity.length === 0 ? (
        <span className="muted">nothing</span>
      ) : (
        activity.map((each) => (
          <div key={each.experiment.id}>
            <Link href={experimentHref(each.experiment)}>{each.experiment.name}</Link> {describeActivity(each)}
          </div>
        ))
      ),
  };
}

export function WorkersPage(): ReactNode {
  useTitle('Workers');
  const query = useQuery({
    queryKey: ['workers'],
    queryFn: async () => {
      const workers = await collect(everyItem((cursor) => client.workers({ cursor, lost: true })));
      const lost = workers.filter(({ state }) => state === 'lost').sort((a, b) => b.seenAt.localeCompare(a.seenAt));
      return { live: workers.filter(({ state }) => state !== 'lost'), lost };
    },
    refetchInterval: POLL_MS,
  });
  const total = (field: 'cores' | 'busyCores'): number =>
    (query.data?.live ?? []).reduce((sum, worker) => sum + worker[field], 0);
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
        {({ live, lost }) => (
          <>
            <LiveWorkers workers={live} />
            {lost.length > 0 && <LostWorkers workers={lost} />}
          </>
        )}
      </Loaded>
    </>
  );
}

function LiveWorkers({ workers }: { workers: WorkerInfo[] }): ReactNode {
  return workers.length > 0 ? (
    <PagedTable label="Workers" columns={LIVE_COLUMNS} rows={workers} keyOf={({ id }) => id} />
  ) : (
    <Empty title="No worker is running">
      <p>
        Experiments wait until one is. Start it with <code>tailrun worker</code>, or give the coordinator cores of its
        own with <code>tailrun serve --cores N</code>.
      </p>
    </Empty>
  );
}

function LostWorkers({ workers }: { workers: WorkerInfo[] }): ReactNode {
  return (
    <section className="stack">
      <h2>Lost in the last day</h2>
      <p className="muted">
        These went silent, so they were killed, froze or were cut off. The runs that they held are computed again.
      </p>
      <PagedTable label="Lost workers" columns={LOST_COLUMNS} rows={workers} keyOf={({ id }) => id} />
    </section>
  );
}
