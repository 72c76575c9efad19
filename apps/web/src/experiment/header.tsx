import { formatCount, formatDuration, localTime, plural, shortId, type ExperimentDetail } from '@tailrun/documents';
import { useMemo, type ReactNode } from 'react';
import { StatusLabel, Tags } from '../ui/status';
import { splitLongBook, toYaml } from '../ui/yaml';

export function ExperimentHeader({
  experiment,
  children,
}: {
  experiment: ExperimentDetail;
  children?: ReactNode;
}): ReactNode {
  const { id, name, tags, status, spec, progress, pointCount, wallSeconds, createdAt } = experiment;
  const facts = [
    plural(pointCount, 'point'),
    plural(progress.done, 'run'),
    progress.failed > 0 && `${formatCount(progress.failed)} failed`,
    wallSeconds !== null && formatDuration(wallSeconds),
    localTime(createdAt),
  ];
  return (
    <header className="page-head">
      <div>
        <h1>{name}</h1>
        {typeof spec.description === 'string' && <p>{spec.description}</p>}
        <p className="meta">
          <StatusLabel status={status} />
          <span className="muted">{facts.filter(Boolean).join(' · ')}</span>
          <code className="muted" title={id}>
            {shortId(id)}
          </code>
          <span>
            <Tags tags={tags} />
          </span>
        </p>
      </div>
      {children}
    </header>
  );
}

export function Spec({ experiment: { spec, engine } }: { experiment: ExperimentDetail }): ReactNode {
  const text = useMemo(() => {
    const { shown, rows } = splitLongBook(spec);
    return toYaml(shown) + (rows ? `# Its book of ${plural(rows.length, 'row')} is too long to show.\n` : '');
  }, [spec]);
  return (
    <section>
      <h2>Experiment file</h2>
      <pre className="card scroller" role="region" aria-label="Experiment file" tabIndex={0}>
        {text}
      </pre>
      <p className="footnote">Run with engine version {engine}, this file gives the same estimates on any machine.</p>
    </section>
  );
}
