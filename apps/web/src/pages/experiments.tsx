import {
  formatBytes,
  formatCount,
  formatDuration,
  isActive,
  localTime,
  shortId,
  STATUSES,
  type ListedExperiment,
  type Status,
} from '@tailrun/documents';
import { useState, type ReactNode } from 'react';
import { Link } from 'wouter';
import { BUSY_POLL_MS, IDLE_POLL_MS, usePages } from '../api/queries';
import { client } from '../api/session';
import { DiskUsed, Housekeeping } from '../experiment/housekeeping';
import { compareHref, experimentHref, useSettings, useTitle } from '../shell/address';
import { Loaded, ShowMore } from '../shell/loaded';
import { Select } from '../ui/fields';
import { Empty } from '../ui/notice';
import { ProgressBar, StatusLabel, Tags } from '../ui/status';
import { Table, type Column } from '../ui/table';
import { useSettled } from '../ui/use-settled';

const COLUMNS: Column<ListedExperiment>[] = [
  { title: 'Name', tone: 'strong', text: ({ name }) => name },
  {
    title: 'Status',
    text: ({ status }) => status,
    render: (experiment) => (
      <>
        <StatusLabel status={experiment.status} />
        {experiment.notices.map(({ code, message }, index) => (
          <span key={index} className="badge warning" title={message}>
            {code}
          </span>
        ))}
      </>
    ),
  },
  {
    title: 'Progress',
    isOnlyOnScreen: true,
    text: ({ status }) => (status === 'completed' ? '' : status),
    render: (experiment) => experiment.status !== 'completed' && <ProgressBar experiment={experiment} />,
  },
  {
    title: 'Runs',
    kind: 'figure',
    text: ({ progress: { done, total } }) => (done === total ? '' : `${formatCount(done)} of `) + formatCount(total),
  },
  { title: 'Points', kind: 'figure', text: ({ pointCount }) => formatCount(pointCount) },
  {
    title: 'Time',
    kind: 'duration',
    value: ({ wallSeconds }) => wallSeconds,
    text: ({ wallSeconds }) => formatDuration(wallSeconds),
  },
  {
    title: 'Left',
    kind: 'duration',
    text: ({ secondsLeft }) => (secondsLeft === null ? '' : formatDuration(Math.ceil(secondsLeft))),
  },
  { title: 'Disk', kind: 'code', text: ({ bytes }) => formatBytes(bytes) },
  { title: 'Tags', text: ({ tags }) => tags.join(), render: ({ tags }) => <Tags tags={tags} /> },
  { title: 'Created', kind: 'code', text: ({ createdAt }) => localTime(createdAt) },
  { title: 'Id', kind: 'code', text: ({ id }) => id, render: ({ id }) => <code className="muted">{shortId(id)}</code> },
];

export function ExperimentsPage(): ReactNode {
  useTitle('Experiments');
  const [settings, change] = useSettings();
  const [picked, setPicked] = useState<ListedExperiment[]>([]);
  const { name, tag, status, since, until } = useSettled(settings, 200);
  const filter = {
    name: name || undefined,
    tag: tag || undefined,
    status: (status || undefined) as Status | undefined,
    since: localMoment(since, '00:00:00.000'),
    until: localMoment(until, '23:59:59.999'),
  };
  const query = usePages({
    queryKey: ['experiments', filter],
    fetchPage: (page) => client.experiments({ ...filter, ...page }),
    refetchInterval: (experiments) => (experiments.some(isActive) ? BUSY_POLL_MS : IDLE_POLL_MS),
  });
  const pickColumn: Column<ListedExperiment> = {
    title: 'Select',
    isOnlyOnScreen: true,
    text: ({ id }) => id,
    render: (experiment) => (
      <label className="pick">
        <input
          type="checkbox"
          aria-label={`Compare ${experiment.name}, or delete it`}
          checked={picked.some(({ id }) => id === experiment.id)}
          onChange={({ target }) =>
            setPicked(target.checked ? [...picked, experiment] : picked.filter(({ id }) => id !== experiment.id))
          }
        />
      </label>
    ),
  };
  const field = (setting: string): { value: string; onChange(event: { target: { value: string } }): void } => ({
    value: settings[setting] ?? '',
    onChange: ({ target }) => change({ [setting]: target.value }),
  });

  return (
    <>
      <header className="page-head">
        <h1>Experiments</h1>
        <Housekeeping filter={filter} picked={picked} onDeleted={() => setPicked([])}>
          {picked.length > 0 && (
            <Link className="button" href={compareHref(picked.map(({ id }) => id))}>
              Compare {picked.length} selected
            </Link>
          )}
        </Housekeeping>
      </header>
      <div className="controls filters" role="search">
        <input
          type="search"
          className="grow"
          aria-label="Search by name"
          placeholder="Search by name"
          {...field('name')}
        />
        <input type="search" size={12} aria-label="Tag" placeholder="Tag" {...field('tag')} />
        <Select
          label="Status"
          value={settings.status ?? ''}
          options={[['', 'any'], ...STATUSES.map((one): [string, string] => [one, one])]}
          onChange={(value) => change({ status: value })}
        />
        <label className="field">
          From <input type="date" {...field('since')} />
        </label>
        <label className="field">
          To <input type="date" {...field('until')} />
        </label>
      </div>
      <Loaded query={query} what="the experiments">
        {(experiments) =>
          experiments.length > 0 ? (
            <Table
              label="Experiments"
              columns={[...COLUMNS, pickColumn]}
              rows={experiments}
              keyOf={({ id }) => id}
              hrefOf={experimentHref}
              footer={query.hasNextPage && <ShowMore query={query} />}
            />
          ) : (
            <NoExperiments isFiltered={Object.values(filter).some(Boolean)} />
          )
        }
      </Loaded>
      <DiskUsed />
    </>
  );
}

/** The table shows local times, so a day in a filter is a local one too. */
function localMoment(date: string | undefined, time: string): string | undefined {
  return new Date(`${date}T${time}`).toJSON() ?? undefined;
}

function NoExperiments({ isFiltered }: { isFiltered: boolean }): ReactNode {
  return isFiltered ? (
    <Empty title="No experiment matches">
      <p>A name may be given in part, and a tag must be whole.</p>
      <Link className="button" href="/">
        Clear the filters
      </Link>
    </Empty>
  ) : (
    <Empty title="No experiments yet">
      <p>
        Start one here, or from a terminal with <code>tailrun run FILE</code>.
      </p>
      <Link className="button primary" href="/new">
        Start from an example
      </Link>
    </Empty>
  );
}
