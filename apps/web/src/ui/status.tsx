import { runsDone, type ExperimentInfo } from '@tailrun/documents';
import type { ReactNode } from 'react';

export function StatusLabel({ status }: { status: string }): ReactNode {
  return <span className={`status ${status}`}>{status}</span>;
}

export function ProgressBar({ experiment }: { experiment: ExperimentInfo }): ReactNode {
  const { total, done, failed } = experiment.progress;
  const width = (count: number): string => `${(100 * count) / Math.max(1, total)}%`;
  return (
    <span
      className={`progress ${experiment.status}`}
      role="progressbar"
      aria-label="Runs"
      aria-valuemax={total}
      aria-valuenow={done + failed}
      aria-valuetext={runsDone(experiment)}
    >
      <span style={{ width: width(done) }} />
      <span className="lost" style={{ width: width(failed) }} />
    </span>
  );
}

export function Tags({ tags }: { tags: readonly string[] }): ReactNode {
  return tags.map((tag) => (
    <span key={tag} className="badge">
      {tag}
    </span>
  ));
}
