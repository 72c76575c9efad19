import { formatCount, type PointResult, type Total } from '@tailrun/documents';
import { findAxes, totalsTable } from '@tailrun/views';
import { memo, useMemo, type ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { PointSummary } from '../point/summary';
import { ErrorBoundary } from '../ui/error-boundary';
import { Notice } from '../ui/notice';
import { PagedTable } from '../ui/paged-table';
import { OutputsTable } from './outputs';
import { PointsTable } from './points-table';
import { Plots } from './plots';
import type { PlotsProps } from './plots-props';

const POINTS_NAMED = 8;

interface ResultViewProps extends Pick<PlotsProps, 'points' | 'choices' | 'onChoose'> {
  spec: Record<string, unknown>;
  totals?: readonly Total[];
  hrefOf(point: PointResult): string;
}

/** The plots, table and warnings of an experiment, in the dashboard and in the report. */
export const ResultView = memo(function ResultView({
  spec,
  points,
  totals,
  hrefOf,
  ...view
}: ResultViewProps): ReactNode {
  const [, navigate] = useLocation();
  const axes = useMemo(() => findAxes(spec, points), [spec, points]);
  const hasEstimates = points.some(({ runs }) => runs > 0);
  return (
    <>
      {totals && (
        <section>
          <h2>The book</h2>
          <PagedTable label="Totals" {...totalsTable(totals, points.length, { detailed: true })} />
        </section>
      )}
      {hasEstimates && axes.length > 0 && (
        <ErrorBoundary what="the plots">
          <Plots {...view} points={points} axes={axes} onOpen={(point) => navigate(hrefOf(point))} />
        </ErrorBoundary>
      )}
      {hasEstimates && points.length === 1 && (
        <>
          <PointSummary point={points[0]} />
          <p>
            <Link href={hrefOf(points[0])}>See the spread of its runs, their running mean and the diagnostics</Link>
          </p>
        </>
      )}
      <PointsTable {...view} spec={spec} points={points} totals={totals} axes={axes} hrefOf={hrefOf} />
      <OutputsTable points={points} hrefOf={hrefOf} />
      <Warnings points={points} hrefOf={hrefOf} />
    </>
  );
});

/** Each kind of warning once, in the words of the first point that has it. */
function Warnings({ points, hrefOf }: Pick<ResultViewProps, 'points' | 'hrefOf'>): ReactNode {
  const byCode = new Map<string, { message: string; warned: PointResult[] }>();
  for (const point of points) {
    for (const { code, message } of point.warnings) {
      const entry = byCode.get(code) ?? { message, warned: [] };
      if (entry.warned.at(-1) !== point) entry.warned.push(point);
      byCode.set(code, entry);
    }
  }
  if (byCode.size === 0) return null;
  const link = (point: PointResult): ReactNode => <Link href={hrefOf(point)}>{point.label ?? point.index}</Link>;
  return (
    <section>
      <h2>Warnings</h2>
      {[...byCode].map(
        ([
          code,
          {
            message,
            warned: [first, ...others],
          },
        ]) => (
          <Notice key={code} tone="warning" title={code}>
            Point {link(first)}: {message}
            {others.length > 0 && ' Likewise'}
            {others.slice(0, POINTS_NAMED).map((point, index) => (
              <span key={point.index}>
                {index > 0 && ','} {link(point)}
              </span>
            ))}
            {others.length > POINTS_NAMED && ` and ${formatCount(others.length - POINTS_NAMED)} more`}
            {others.length > 0 && '.'}
          </Notice>
        ),
      )}
    </section>
  );
}
