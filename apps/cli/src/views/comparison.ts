import {
  describeAmong,
  describeGroups,
  formatNumber,
  formatParameter,
  groupsToShow,
  MISSING,
  shortId,
  type Comparison,
  type ComparisonEntry,
  type ComparisonGroup,
} from '@tailrun/documents';
import { paragraph, renderTable, type Column } from '../terminal/table';
import { bold, dim } from '../terminal/text';
import { meanColumn, timeColumn, warningsColumn } from './result';

const LEGEND =
  'Each row is set against the first of its group, with 95% intervals in brackets. ' +
  'Speed-up is in CPU time at equal error. "differs" means by more than chance.';

export function renderComparison(comparison: Comparison): string[] {
  const groups = groupsToShow(comparison);
  const describe = describeGroups(groups);
  const ids = new Set(groups.flatMap(({ entries }) => entries.map(({ point }) => point.experiment.id)));
  return [
    ...groups.flatMap((group) => [
      ...paragraph(describe(group).join(', ')).map(bold),
      ...renderTable(columnsFor(group, ids.size > 1), group.entries),
      '',
    ]),
    ...paragraph(LEGEND).map(dim),
  ];
}

function columnsFor({ entries }: ComparisonGroup, showsExperiment: boolean): Column<ComparisonEntry>[] {
  const describeEstimator = describeAmong(entries.map(({ point }) => point.estimator));
  const simulations = new Set(entries.map(({ point }) => formatParameter(point.simulation)));
  const againstBaseline = (column: Column<ComparisonEntry>): Column<ComparisonEntry> => ({
    ...column,
    cell: (entry) => (entry === entries[0] ? '' : column.cell(entry)),
  });
  return [
    { title: 'id', kind: 'code', cell: ({ point }) => (showsExperiment ? shortId(point.experiment.id) : '') },
    {
      title: 'estimator',
      cell: ({ point }) => describeEstimator(point.estimator),
      detail: ({ point }) => warningsColumn.cell(point),
    },
    { title: 'simulation', cell: ({ point }) => (simulations.size > 1 ? formatParameter(point.simulation) : '') },
    { ...meanColumn, cell: ({ point }) => meanColumn.cell(point) },
    { ...uncertainColumn('cv', 'cv'), spare: 1 },
    { ...timeColumn, spare: 3, cell: ({ point }) => timeColumn.cell(point) },
    againstBaseline({ ...uncertainColumn('variance ratio', 'varianceRatio'), spare: 2 }),
    againstBaseline(uncertainColumn('speed-up', 'speedUp')),
    againstBaseline({
      title: 'mean',
      cell: ({ difference }) => (difference ? (difference.significant ? 'differs' : 'agrees') : MISSING),
      detail: ({ difference: test }) =>
        test ? `p=${formatNumber(test.pValue, 1)}${test.paired ? ' paired' : ''}` : '',
    }),
  ];
}

function uncertainColumn(title: string, field: 'cv' | 'varianceRatio' | 'speedUp'): Column<ComparisonEntry> {
  return {
    title,
    kind: 'figure',
    cell: (entry) => formatNumber(entry[field]?.value, 2),
    detail: ({ [field]: figure }) =>
      figure ? `[${figure.interval.map((end) => formatNumber(end, 2)).join(', ')}]` : '',
  };
}
