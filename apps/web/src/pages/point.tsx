import { formatCount, type ExperimentDetail, type RunResult } from '@tailrun/documents';
import { keepPreviousData, useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { following, useExperiment, usePages } from '../api/queries';
import { client } from '../api/session';
import { PointHeader, PointView } from '../point/point-view';
import { experimentHref, pointHref, useTitle } from '../shell/address';
import { Loaded, ShowMore } from '../shell/loaded';
import { Notice } from '../ui/notice';
import type { Column } from '../ui/table';

const RUNS_AT_ONCE = 2000;
const REFRESH_MS = 2000;

export function PointPage({ id, index }: { id: string; index: number }): ReactNode {
  const query = useExperiment(id);
  useTitle(`Point ${index} of ${query.data?.name ?? 'an experiment'}`);
  return (
    <Loaded query={query} what="the experiment">
      {(experiment) => <Point key={experiment.id} experiment={experiment} index={index} />}
    </Loaded>
  );
}

function Point({ experiment, index }: { experiment: ExperimentDetail; index: number }): ReactNode {
  const { id } = experiment;
  const point = useQuery({
    ...following(experiment, ['point', index], REFRESH_MS),
    queryFn: () => client.point(id, index),
    placeholderData: keepPreviousData,
  });
  const runs = usePages({
    ...following(experiment, ['runs', index], REFRESH_MS),
    fetchPage: (page) => client.runs(id, { ...page, point: index, limit: RUNS_AT_ONCE }),
  });
  const replayColumn: Column<RunResult> = {
    title: 'Check',
    isOnlyOnScreen: true,
    hint: 'Compute the run again, and compare every bit',
    text: ({ estimate }) => (estimate === null ? '' : 'Replay'),
    render: (run) => run.estimate !== null && <Replay id={id} run={run} />,
  };
  const runsNote = (
    <Loaded query={runs} what="the runs">
      {({ length }) =>
        length === 0 ? (
          <Notice tone="info">No run of this point is stored yet. Its plots appear here as they come in.</Notice>
        ) : (
          runs.hasNextPage && (
            <Notice tone="info">
              The summary covers all runs, and what follows the first {formatCount(length)}. <ShowMore query={runs} />
            </Notice>
          )
        )
      }
    </Loaded>
  );
  return (
    <>
      <PointHeader
        experiment={experiment}
        experimentHref={experimentHref(experiment)}
        index={index}
        point={point.data}
        hrefOf={(to) => pointHref(experiment, to)}
      />
      <Loaded query={point} what="the point">
        {(data) => (
          <PointView point={data} runs={runs.data ?? []} runsNote={runsNote} moreRunColumns={[replayColumn]} />
        )}
      </Loaded>
    </>
  );
}

function Replay({ id, run: { point, run } }: { id: string; run: RunResult }): ReactNode {
  const { mutate, data, error, isPending } = useMutation({ mutationFn: () => client.replay(id, point, run) });
  return (
    <span className="replay">
      <button className="link" aria-label={`Replay run ${run}`} onClick={() => isPending || mutate()}>
        Replay
      </button>
      <span role="status" className={error || data?.identical === false ? 'bad' : 'good'}>
        {isPending && '…'}
        {data && (data.identical ? 'Every bit matches' : `It differs: ${data.recomputed}, and not ${data.stored}`)}
        {error?.message}
      </span>
    </span>
  );
}
