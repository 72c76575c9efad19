import { describeAmong, localTime, nameWithId, plural, type Comparison } from '@tailrun/documents';
import { useQueries, useQuery } from '@tanstack/react-query';
import { useMemo, useState, type ReactNode } from 'react';
import { navigate, useSearch } from 'wouter/use-browser-location';
import { client } from '../api/session';
import { ComparisonView } from '../comparison/comparison-view';
import { compareHref, pointHref, useTitle } from '../shell/address';
import { Loaded } from '../shell/loaded';
import { CopyLink } from '../ui/copy-link';
import { Select } from '../ui/fields';
import { Empty, Notice } from '../ui/notice';
import { useSettled } from '../ui/use-settled';

export function ComparePage(): ReactNode {
  useTitle('Compare');
  const settings = new URLSearchParams(useSearch());
  const ids = [...new Set(settings.getAll('id'))];
  const baseline = settings.get('baseline') ?? '';
  const query = useQuery({
    queryKey: ['comparison', ids, baseline],
    queryFn: () => client.compare(ids, baseline),
    enabled: ids.length > 0,
    refetchOnWindowFocus: false,
  });
  return (
    <>
      <header className="page-head">
        <div>
          <h1>Compare</h1>
          <p className="muted">Points with the same model and contract, side by side.</p>
        </div>
        {ids.length > 0 && <CopyLink />}
      </header>
      <Picker ids={ids} onChange={(next) => navigate(compareHref(next, next.length > ids.length ? baseline : ''))} />
      {ids.length > 0 && (
        <BaselineSelect
          comparison={query.data}
          baseline={baseline}
          onChange={(name) => navigate(compareHref(ids, name))}
        />
      )}
      {ids.length === 0 ? (
        <Empty title="Nothing to compare yet">
          <p>
            Add an experiment that sweeps the estimator, or several that price the same contracts. The first is the
            baseline.
          </p>
        </Empty>
      ) : (
        <Loaded query={query} what="the comparison">
          {(comparison) => <Groups comparison={comparison} />}
        </Loaded>
      )}
    </>
  );
}

const BASELINES_OFFERED = 100;

function BaselineSelect({
  comparison,
  baseline,
  onChange,
}: {
  comparison?: Comparison;
  baseline: string;
  onChange(baseline: string): void;
}): ReactNode {
  const names = useMemo(() => {
    const estimators = comparison?.groups.flatMap(({ entries }) => entries.map(({ point }) => point.estimator)) ?? [];
    return [...new Set(estimators.map(describeAmong(estimators)))].slice(0, BASELINES_OFFERED).sort();
  }, [comparison]);
  const options = [...new Set(['', ...names, baseline])].map((name): [string, string] => [
    name,
    name || 'the first that is to be trusted',
  ]);
  return (
    <div className="controls">
      <Select label="Baseline" value={baseline} options={options} onChange={onChange} />
    </div>
  );
}

function Groups({ comparison }: { comparison: Comparison }): ReactNode {
  const shared = useMemo(
    () => ({ ...comparison, groups: comparison.groups.filter(({ entries }) => entries.length > 1) }),
    [comparison],
  );
  const lone = comparison.groups.length - shared.groups.length;
  if (shared.groups.length === 0) {
    return (
      <Empty title="No two points share a model and a contract">
        <p>Add an experiment that prices the same contracts, or run this one again with a sweep over the estimator.</p>
      </Empty>
    );
  }
  return (
    <>
      {lone > 0 && (
        <Notice tone="info">{plural(lone, 'point')} left out, since no other has the same model and contract.</Notice>
      )}
      <section>
        <ComparisonView comparison={shared} hrefOf={(point) => pointHref(point.experiment, point)} />
      </section>
    </>
  );
}

function Picker({ ids, onChange }: { ids: string[]; onChange(ids: string[]): void }): ReactNode {
  const [typed, setTyped] = useState('');
  const [candidate, setCandidate] = useState('');
  const name = useSettled(typed, 200);
  const chosen = useQueries({
    queries: ids.map((id) => ({ queryKey: ['experiment', id], queryFn: () => client.experiment(id) })),
  });
  const { data } = useQuery({ queryKey: ['experiments', 'named', name], queryFn: () => client.experiments({ name }) });
  const offered = data?.items.filter(({ id }) => !chosen.some(({ data: experiment }) => experiment?.id === id)) ?? [];
  const next = offered.find(({ id }) => id === candidate) ?? offered.at(0);
  return (
    <div className="stack">
      <form
        className="controls"
        onSubmit={(event) => {
          event.preventDefault();
          if (next) onChange([...ids, next.id]);
        }}
      >
        <input
          type="search"
          aria-label="Narrow the list by name"
          placeholder="Narrow the list by name"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
        <select
          className="fitted"
          aria-label="Experiment to add"
          value={next?.id ?? ''}
          onChange={({ target }) => setCandidate(target.value)}
        >
          {offered.map(({ id, name, createdAt }) => (
            <option key={id} value={id}>
              {name} · {localTime(createdAt)}
            </option>
          ))}
          {!next && <option value="">No other experiment</option>}
        </select>
        <button aria-disabled={!next}>Add</button>
      </form>
      {ids.length > 0 && (
        <div className="controls">
          {ids.map((id, position) => {
            const experiment = chosen[position].data;
            const label = experiment ? nameWithId(experiment) : id;
            return (
              <span key={id} className="chip">
                {label}
                <button
                  className="quiet"
                  aria-label={`Remove ${label}`}
                  onClick={() => onChange(ids.toSpliced(position, 1))}
                >
                  ×
                </button>
              </span>
            );
          })}
        </div>
      )}
    </div>
  );
}
