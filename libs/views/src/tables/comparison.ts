import {
  describeAmong,
  describeGroups,
  formatNumber,
  formatParameter,
  groupsToShow,
  MISSING,
  nameWithId,
  shortId,
  type Comparison,
  type ComparisonEntry,
  type HistoryPoint,
} from '@tailrun/documents';
import { meanColumn, priceColumn, timeColumn, warningsColumn } from './columns';
import { DOUBT, markingDoubt } from './doubt';
import { columnOf, type Column, type Group, type Table, type TableOptions } from './table';

export interface ComparisonRow extends ComparisonEntry {
  group: Group;
  isBaseline: boolean;
  /** Whether its own interval or the baseline's is not to be trusted. */
  isInDoubt: boolean;
}

const NOTE =
  "Each row is set against its group's baseline, with 95% intervals in brackets. Speed-up is in CPU time at equal " +
  'error. “Differs” means by more than chance, allowing for the number of comparisons made.';
const DOUBT_NOTE =
  `${DOUBT} rests on an error bar that is not to be trusted, as the point's warning says. ` +
  'Such a point gets no verdict, and as the baseline gives none.';

export function comparisonTable(comparison: Comparison, { detailed }: TableOptions = {}): Table<ComparisonRow> {
  const groups = groupsToShow(comparison);
  const describeGroup = describeGroups(groups);
  const describeEstimator = describeAmong(groups.flatMap(({ entries }) => entries.map(({ point }) => point.estimator)));
  const rows = groups.flatMap((compared) => {
    const { entries, baselineNote, warnings = [] } = compared;
    const baseline = describeEstimator(entries[0].point.estimator);
    const group = {
      heading: describeGroup(compared).join(', ') + (entries.length > 1 ? `: against ${baseline}` : ''),
      warnings: [
        ...(baselineNote ? [`The baseline is ${baseline}, since ${baselineNote}.`] : []),
        ...warnings.map(({ message }) => message),
      ],
    };
    return entries.map((entry) => ({
      ...entry,
      group,
      isBaseline: entry === entries[0],
      isInDoubt: entry.doubts !== undefined || entries[0].doubts !== undefined,
    }));
  });

  const ofPoint = (column: Column<HistoryPoint>): Column<ComparisonRow> => columnOf(column, ({ point }) => point);
  const ifItVaries = (
    column: Column<HistoryPoint>,
    among: readonly { entries: readonly ComparisonEntry[] }[],
  ): Column<ComparisonRow>[] =>
    among.some(({ entries }) => new Set(entries.map(({ point }) => column.text(point))).size > 1)
      ? [ofPoint(column)]
      : [];
  const estimate = ofPoint(comparison.outputGroups ? meanColumn : priceColumn);
  const columns: Column<ComparisonRow>[] = [
    ofPoint({
      title: 'Estimator',
      short: 'estimator',
      text: ({ estimator }) => describeEstimator(estimator),
      detail: detailed ? undefined : warningsColumn.text,
    }),
    ...ifItVaries(
      detailed
        ? { title: 'Experiment', text: ({ experiment }) => nameWithId(experiment) }
        : { title: 'Id', short: 'id', kind: 'code', text: ({ experiment }) => shortId(experiment.id) },
      [{ entries: rows }],
    ),
    ...ifItVaries(
      { title: 'Simulation', short: 'simulation', text: ({ simulation }) => formatParameter(simulation) },
      groups,
    ),
    { ...markingDoubt(estimate, ({ doubts = [] }) => doubts), tone: undefined },
    { ...uncertainColumn('cv', 'cv'), spare: 1 },
    { ...ofPoint(timeColumn), spare: 3 },
    { ...uncertainColumn('Variance ratio', 'varianceRatio'), spare: 2 },
    { ...uncertainColumn('Speed-up', 'speedUp'), tone: 'strong' },
    verdictColumn,
    ...(detailed ? [ofPoint(warningsColumn)] : []),
  ];
  const notes = [NOTE, ...(rows.some(({ doubts }) => doubts) ? [DOUBT_NOTE] : [])];
  return { columns, rows, notes, groupOf: ({ group }) => group };
}

function uncertainColumn(title: string, field: 'cv' | 'varianceRatio' | 'speedUp'): Column<ComparisonRow> {
  const isRatio = field !== 'cv';
  return {
    title,
    short: title.toLowerCase(),
    kind: 'figure',
    text({ [field]: figure, isBaseline, isInDoubt, doubts }) {
      if (!figure) return isRatio && isBaseline ? '' : MISSING;
      return formatNumber(figure.value, 2) + ((isRatio ? isInDoubt : doubts) ? DOUBT : '');
    },
    detail: ({ [field]: figure }) =>
      figure ? `[${figure.interval.map((end) => formatNumber(end, 2)).join(', ')}]` : '',
    value: (row) => row[field]?.value,
    more: ['low', 'high'].map((name, end) => ({ name, value: (row) => row[field]?.interval[end] })),
  };
}

export const verdictColumn: Column<ComparisonRow> = {
  title: 'Verdict',
  short: 'verdict',
  hint: "Whether the mean differs from the baseline's",
  kind: 'code',
  text({ isBaseline, difference }) {
    if (isBaseline) return 'baseline';
    if (!difference) return 'none';
    return difference.significant ? 'differs' : 'agrees';
  },
  detail: ({ difference: test }) => (test ? `p=${formatNumber(test.pValue, 1)}${test.paired ? ' paired' : ''}` : ''),
  more: [{ name: 'pValue', value: ({ difference }) => difference?.pValue }],
};
