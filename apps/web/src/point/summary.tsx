import {
  formatCount,
  formatDuration,
  formatEstimate,
  formatNumber,
  formatPercent,
  formatReference,
  MISSING,
  type PointResult,
} from '@tailrun/documents';
import type { ReactNode } from 'react';
import { Facts, type Fact } from '../ui/facts';
import { withWholeNumbers } from '../ui/whole-numbers';

export function PointSummary({ point }: { point: PointResult }): ReactNode {
  const { mean, stdError, interval, reference, probability, cpuSeconds, discretisationBias } = point;
  const precision: Fact[] = [
    ['Relative error', formatPercent(point.relativeError)],
    ['cv of a run', formatNumber(point.cv, 2)],
    [
      'Discretisation bias',
      discretisationBias === null ? 'unknown' : discretisationBias === 0 ? 'none' : formatNumber(discretisationBias, 2),
    ],
    ['Probability of paying', formatNumber(probability.mean)],
  ];
  const cost: Fact[] = [
    [
      'Runs',
      [
        formatCount(point.runs),
        point.reused > 0 && `${formatCount(point.reused)} reused`,
        point.failed > 0 && `${formatCount(point.failed)} failed`,
      ]
        .filter(Boolean)
        .join(', '),
    ],
    ['CPU per run', formatDuration(cpuSeconds.mean)],
    ['Path-steps per run', formatCount(point.pathSteps)],
    ['Work variance', formatNumber(point.workVariance, 2)],
  ];
  return (
    <section className="card summary" aria-label="Summary">
      <div>
        <div className="muted">Price ± standard error</div>
        <div className="headline">{formatEstimate(mean, stdError)}</div>
        <div className="muted">
          {interval ? withWholeNumbers(`95% interval ${describeInterval(interval)}`) : 'No interval is known'}
        </div>
      </div>
      <Facts layout="list" facts={precision} />
      <Facts layout="list" facts={cost} />
      {reference && (
        <Facts
          layout="list"
          facts={[
            ['Reference', <span title={reference.method}>{formatReference(reference.price, stdError)}</span>],
            ['z', reference.z?.toFixed(2) ?? MISSING],
            ['RMSE of a run', formatNumber(reference.rmse, 2)],
            [
              "Runs' intervals that hold it",
              reference.coverage === null ? MISSING : `${Math.round(100 * reference.coverage)}%`,
            ],
          ]}
        />
      )}
    </section>
  );
}

/** With enough digits to show the interval's width to two. */
function describeInterval([low, high]: [number, number]): string {
  const shared = Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low));
  const digits = Math.min(12, 2 + Math.max(1, Math.ceil(shared || 0)));
  return `${formatNumber(low, digits)} to ${formatNumber(high, digits)}`;
}
