import {
  describeAmong,
  describeGroups,
  formatNumber,
  formatParameter,
  groupsToShow,
  MISSING,
  nameWithId,
  type Comparison,
  type ComparisonEntry,
  type HistoryPoint,
  type Uncertain,
} from '@tailrun/documents';
import { useMemo, type ReactNode } from 'react';
import { paddedDomain, type Domain } from '../plots/scales';
import { meanColumn, priceColumn, timeColumn, warningsColumn } from '../result/columns';
import { PagedTable } from '../ui/paged-table';
import type { Column } from '../ui/table';

interface Row extends ComparisonEntry {
  problem: string;
  isBaseline: boolean;
}

/** Groups of points with the same model and contract, each row set against the first of its group. */
export function ComparisonView({
  comparison,
  hrefOf,
}: {
  comparison: Comparison;
  hrefOf(point: HistoryPoint): string;
}): ReactNode {
  const rows = useMemo(() => rowsOf(comparison), [comparison]);
  const columns = useMemo(() => columnsFor(rows, comparison.outputGroups !== undefined), [rows, comparison]);
  return (
    <>
      <PagedTable
        label="Comparison"
        columns={columns}
        rows={rows}
        hrefOf={({ point }) => hrefOf(point)}
        headingOf={({ problem, isBaseline }, position) => (isBaseline || position === 0) && problem}
      />
      <p className="footnote">
        Each row is set against the first of its group, with 95% intervals in brackets. Speed-up is in CPU time at equal
        error; its bar is on a logarithmic scale, with a line at 1. “Differs” means by more than chance, allowing for
        the number of comparisons made.
      </p>
    </>
  );
}

function rowsOf(comparison: Comparison): Row[] {
  const groups = groupsToShow(comparison);
  const describe = describeGroups(groups);
  return groups.flatMap((group) => {
    const problem = describe(group).join(' · ');
    return group.entries.map((entry, position) => ({ ...entry, problem, isBaseline: position === 0 }));
  });
}

function columnsFor(rows: readonly Row[], hasOutputs: boolean): Column<Row>[] {
  const describeEstimator = describeAmong(rows.map(({ point }) => point.estimator));
  const ifItVaries = (text: (row: Row) => string): ((row: Row) => string) =>
    new Set(rows.map(text)).size > 1 ? text : () => '';
  const ofPoint = ({ sortValue, ...column }: Column<HistoryPoint>): Column<Row> => ({
    ...column,
    text: ({ point }) => column.text(point),
    render: column.render && (({ point }) => column.render?.(point)),
  });
  const speedUps = paddedDomain('log', [1, ...rows.flatMap(({ speedUp }) => speedUp?.interval ?? [])]);
  return [
    { title: 'Estimator', text: ({ point }) => describeEstimator(point.estimator) },
    { title: 'Experiment', text: ifItVaries(({ point }) => nameWithId(point.experiment)) },
    { title: 'Simulation', text: ifItVaries(({ point }) => formatParameter(point.simulation)) },
    ofPoint(hasOutputs ? meanColumn : priceColumn),
    { title: 'cv', spare: true, align: 'interval', text: ({ cv }) => withInterval(cv) },
    { ...ofPoint(timeColumn), spare: true },
    {
      title: 'Variance ratio',
      spare: true,
      align: 'interval',
      text: (row) => (row.isBaseline ? '' : withInterval(row.varianceRatio)),
    },
    {
      title: 'Speed-up',
      align: 'interval',
      strong: true,
      text: (row) => (row.isBaseline ? '' : withInterval(row.speedUp)),
    },
    {
      title: '',
      hint: 'Speed-up, drawn',
      spare: true,
      text: ({ speedUp }) => (speedUp ? 'bar' : ''),
      render: ({ speedUp }) => <SpeedUpBar speedUp={speedUp} domain={speedUps} />,
    },
    {
      title: 'Mean',
      text: verdict,
      render: (row) => <span className={row.difference?.significant ? 'badge warning' : 'muted'}>{verdict(row)}</span>,
    },
    ofPoint(warningsColumn),
  ];
}

function withInterval(figure: Uncertain): string {
  if (!figure) return MISSING;
  const [value, low, high] = [figure.value, ...figure.interval].map((number) => formatNumber(number, 2));
  return `${value} [${low}, ${high}]`;
}

function verdict({ difference, isBaseline }: Row): string {
  if (isBaseline) return 'baseline';
  if (!difference) return MISSING;
  const { significant, pValue, paired } = difference;
  return `${significant ? 'differs' : 'agrees'}, p = ${formatNumber(pValue, 1)}${paired ? ', paired' : ''}`;
}

const BAR = { width: 90, height: 28 };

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
