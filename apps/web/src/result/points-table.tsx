import type { PointResult, Total } from '@tailrun/documents';
import { canBeSeries, pivotTables, pointsTable } from '@tailrun/views';
import { useMemo, type ReactNode } from 'react';
import { Select } from '../ui/fields';
import { PagedTable } from '../ui/paged-table';
import type { PlotsProps } from './plots-props';

interface PointsTableProps extends Omit<PlotsProps, 'onOpen'> {
  spec: Record<string, unknown>;
  totals?: readonly Total[];
  hrefOf(point: PointResult): string;
}

/** A row for each point, or a column for each value of the axis that the reader chose. */
export function PointsTable({ spec, points, totals, axes, choices, onChoose, hrefOf }: PointsTableProps): ReactNode {
  const offered = axes.length > 1 ? axes.filter(canBeSeries) : [];
  const pivot = offered.find(({ key }) => key === choices.pivot)?.key;
  const table = useMemo(() => pointsTable(points, { detailed: true }), [points]);
  const pivoted = useMemo(() => pivot && pivotTables({ spec, points, totals }, pivot), [spec, points, totals, pivot]);
  return (
    <section className="stack">
      <div className="section-head">
        <h2>Points</h2>
        {offered.length > 0 && (
          <Select
            label="Pivot on"
            value={pivot ?? ''}
            options={[['', 'nothing'], ...offered.map(({ key, title }): [string, string] => [key, title])]}
            onChange={(key) => onChoose({ pivot: key })}
          />
        )}
      </div>
      {pivoted ? (
        pivoted.map((one, index) => (
          <PagedTable key={`${pivot} ${index}`} label={index === 0 ? 'Points' : 'Totals of the pivot'} {...one} />
        ))
      ) : (
        <PagedTable label="Points" {...table} hrefOf={hrefOf} />
      )}
    </section>
  );
}
