import type { Comparison, HistoryPoint, Uncertain } from '@tailrun/documents';
import { comparisonTable, verdictColumn, type ComparisonRow } from '@tailrun/views';
import { paddedDomain, type Domain } from '@tailrun/views/figures';
import { useMemo, type ReactNode } from 'react';
import { PagedTable } from '../ui/paged-table';
import type { Column } from '../ui/table';

/** Groups of points with the same model and contract, each row set against its group's baseline. */
export function ComparisonView({
  comparison,
  hrefOf,
}: {
  comparison: Comparison;
  hrefOf(point: HistoryPoint): string;
}): ReactNode {
  const table = useMemo(() => {
    const { columns, ...rest } = comparisonTable(comparison, { detailed: true });
    return {
      ...rest,
      columns: columns.flatMap((column) => (column === verdictColumn ? [barColumn(rest.rows), markedVerdict] : column)),
    };
  }, [comparison]);
  return <PagedTable label="Comparison" {...table} hrefOf={({ point }) => hrefOf(point)} />;
}

const markedVerdict: Column<ComparisonRow> = {
  ...verdictColumn,
  render: (row) => (
    <span className={row.difference?.significant ? 'badge warning' : undefined}>{verdictColumn.text(row)}</span>
  ),
};

function barColumn(rows: readonly ComparisonRow[]): Column<ComparisonRow> {
  const domain = paddedDomain('log', [1, ...rows.flatMap(({ speedUp }) => speedUp?.interval ?? [])]);
  return {
    title: '',
    isOnlyOnScreen: true,
    text: ({ speedUp }) => (speedUp ? 'bar' : ''),
    tip: () => 'The speed-up on a logarithmic scale, with a line at 1',
    render: ({ speedUp }) => <SpeedUpBar speedUp={speedUp} domain={domain} />,
  };
}

const BAR = { width: 90, height: 40 };

function SpeedUpBar({ speedUp, domain: [low, high] }: { speedUp: Uncertain; domain: Domain }): ReactNode {
  const x = (value: number): number => (BAR.width * Math.log(value / low)) / Math.log(high / low);
  const y = BAR.height / 2;
  return (
    <svg className="speed-up" {...BAR} aria-hidden>
      <line x1={x(1)} x2={x(1)} y2={BAR.height} stroke="var(--line-strong)" />
      {speedUp && (
        <g color={speedUp.value >= 1 ? 'var(--series-0)' : 'var(--series-1)'}>
          <line
            x1={x(speedUp.interval[0])}
            x2={x(speedUp.interval[1])}
            y1={y}
            y2={y}
            stroke="currentColor"
            strokeWidth="2"
          />
          <circle cx={x(speedUp.value)} cy={y} r="3" fill="currentColor" />
        </g>
      )}
    </svg>
  );
}
