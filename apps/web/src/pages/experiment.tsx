import { formatDuration, plural, runsDone, type ExperimentDetail, type PointResult } from '@tailrun/documents';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useCallback, type ReactNode } from 'react';
import { following, useExperiment } from '../api/queries';
import { client } from '../api/session';
import { Commands } from '../experiment/commands';
import { ExperimentHeader, Spec } from '../experiment/header';
import { ResultView } from '../result/result-view';
import { pointHref, useSettings, useTitle } from '../shell/address';
import { Loaded } from '../shell/loaded';
import { Notice } from '../ui/notice';
import { ProgressBar } from '../ui/status';

export function ExperimentPage({ id }: { id: string }): ReactNode {
  const query = useExperiment(id);
  useTitle(query.data?.name ?? 'Experiment');
  return (
    <Loaded query={query} what="the experiment">
      {(experiment) => (
        <>
          <ExperimentHeader experiment={experiment}>
            <Commands experiment={experiment} />
          </ExperimentHeader>
          <Progress experiment={experiment} />
          <Results key={experiment.id} experiment={experiment} />
        </>
      )}
    </Loaded>
  );
}

const ADVICE: Partial<Record<string, string>> = {
  queued: 'waiting for a free core',
  paused: 'Resume computes the rest',
  cancelled: 'what was done is kept, and Resume computes the rest',
};

function Progress({ experiment }: { experiment: ExperimentDetail }): ReactNode {
  const { status, progress, secondsLeft, notices } = experiment;
  const outlook = ADVICE[status] ?? (secondsLeft !== null && `about ${formatDuration(Math.ceil(secondsLeft))} left`);
  return (
    <>
      {progress.done + progress.failed < progress.total && (
        <div className="progress-row">
          <ProgressBar experiment={experiment} />
          <span>{[runsDone(experiment), notices.length === 0 && outlook].filter(Boolean).join(' · ')}</span>
        </div>
      )}
      {notices.map(({ code, message }, index) => (
        <Notice key={index} tone="warning" title={code}>
          {message}
        </Notice>
      ))}
      {status === 'failed' && (
        <Notice tone="error" title={`${plural(progress.failed, 'run')} failed`}>
          The warnings below give the cause. “Retry failed runs” computes them again with the same seeds; “Edit a copy”
          lets you change the experiment.
        </Notice>
      )}
    </>
  );
}

function Results({ experiment }: { experiment: ExperimentDetail }): ReactNode {
  const { id, pointCount, spec } = experiment;
  const [choices, choose] = useSettings();
  const hrefOf = useCallback((point: PointResult) => pointHref({ id }, point), [id]);
  const query = useQuery({
    // A millisecond for each point keeps the redrawing of a large sweep to a small share of the time.
    ...following(experiment, ['result'], Math.max(1000, pointCount)),
    queryFn: () => client.result(id),
    placeholderData: keepPreviousData,
  });
  return (
    <Loaded query={query} what={plural(pointCount, 'point')}>
      {({ points, totals }) => (
        <>
          <ResultView spec={spec} points={points} totals={totals} choices={choices} onChoose={choose} hrefOf={hrefOf} />
          <Spec experiment={experiment} />
        </>
      )}
    </Loaded>
  );
}
