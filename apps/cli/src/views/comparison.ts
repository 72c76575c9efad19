import {
  describeAmong,
  formatNumber,
  formatParameter,
  shortId,
  type Comparison,
  type ComparisonEntry,
  type Uncertain,
} from '@tailrun/documents';
import { paragraph, renderTable, type Column } from '../terminal/table';
import { bold, dim } from '../terminal/text';
import { meanColumn, timeColumn, warningsColumn } from './result';

type Group = Comparison['groups'][number];

const LEGEND =
  'Each row is set against the first of its group, with 95% intervals in brackets. ' +
  'Speed-up is in CPU time at equal error. "differs" means by more than chance.';

export function renderComparison({ groups }: Comparison): string[] {
  const describeModel = describeAmong(groups.map(({ model }) => model));
  const describeContract = describeAmong(groups.map(({ contract }) => contract));
  const ids = new Set(groups.flatMap(({ entries }) => entries.map(({ point }) => point.experiment.id)));
  return [
    ...groups.flatMap((group) => [
      ...paragraph(`${describeModel(group.model)}, ${describeContract(group.contract)}`).map(bold),
      ...renderTable(columnsFor(group, ids.size > 1), group.entries),
      '',
    ]),
    ...paragraph(LEGEND).map(dim),
  ];
}

function columnsFor({ entries }: Group, showsExperiment: boolean): Column<ComparisonEntry>[] {
  const describeEstimator = describeAmong(entries.map(({ point }) => point.estimator));
  const schemes = new Set(entries.map(({ point }) => formatParameter(point.simulation)));
  const unlessBaseline = (entry: ComparisonEntry, text: string): string => (entry === entries[0] ? '' : text);
  return [
    { title: 'id', kind: 'code', cell: ({ point }) => (showsExperiment ? shortId(point.experiment.id) : '') },
    { title: 'estimator', cell: ({ point }) => describeEstimator(point.estimator) },
    { title: 'simulation', cell: ({ point }) => (schemes.size > 1 ? formatParameter(point.simulation) : '') },
    { ...meanColumn, cell: ({ point }) => meanColumn.cell(point) },
    { title: 'cv', kind: 'figure', spare: 1, cell: ({ cv }) => withInterval(cv) },
    { ...timeColumn, spare: 3, cell: ({ point }) => timeColumn.cell(point) },
    {
      title: 'variance ratio',
      kind: 'figure',
      spare: 2,
      cell: (entry) => unlessBaseline(entry, withInterval(entry.varianceRatio)),
    },
    { title: 'speed-up', kind: 'figure', cell: (entry) => unlessBaseline(entry, withInterval(entry.speedUp)) },
    { title: 'mean', cell: (entry) => unlessBaseline(entry, verdict(entry)) },
    { ...warningsColumn, cell: ({ point }) => warningsColumn.cell(point) },
  ];
}

function withInterval(figure: Uncertain): string {
  if (!figure) return formatNumber(null);
  const [value, low, high] = [figure.value, ...figure.interval].map((number) => formatNumber(number, 2));
  return `${value} [${low}, ${high}]`;
}

function verdict({ difference }: ComparisonEntry): string {
  if (!difference) return formatNumber(null);
  const { significant, pValue, paired } = difference;
  return `${significant ? 'differs' : 'agrees'}, p=${formatNumber(pValue, 1)}${paired ? ' paired' : ''}`;
}
