import {
  doubtsAbout,
  formatCount,
  formatNumber,
  outputRows,
  plural,
  totalRows,
  type PointResult,
  type Total,
} from '@tailrun/documents';
import {
  cvColumn,
  indexColumn,
  meanColumn,
  outputColumn,
  parameterColumns,
  priceColumn,
  referenceColumn,
  timeColumn,
  warningsColumn,
  workVarianceColumn,
  zColumn,
} from './columns';
import { doubtNotes, markingDoubt } from './doubt';
import type { Column, Table, TableOptions } from './table';

const probabilityColumn: Column<PointResult> = {
  title: 'Probability',
  hint: 'That the contract pays',
  kind: 'figure',
  text: ({ probability }) => formatNumber(probability.mean, 2),
  value: ({ probability }) => probability.mean,
};

const runsColumn: Column<PointResult> = {
  title: 'Runs',
  short: 'runs',
  kind: 'figure',
  spare: 2,
  text: ({ runs }) => formatCount(runs),
  value: ({ runs }) => runs,
};

const failedColumn: Column<PointResult> = {
  title: 'Failed',
  kind: 'figure',
  text: ({ failed }) => (failed > 0 ? formatCount(failed) : ''),
  value: ({ failed }) => failed,
};

const coverageColumn: Column<PointResult> = {
  title: 'Coverage',
  hint: "The share of the runs' own 95% intervals that hold the reference",
  kind: 'figure',
  text: ({ reference }) => (typeof reference?.coverage === 'number' ? `${Math.round(100 * reference.coverage)}%` : ''),
  value: ({ reference }) => reference?.coverage,
};

export function pointsTable(points: readonly PointResult[], { detailed }: TableOptions = {}): Table<PointResult> {
  const hasOneRunCount = points.every(({ runs }) => runs === points[0].runs);
  const cost = detailed
    ? [probabilityColumn, timeColumn, workVarianceColumn, runsColumn, failedColumn]
    : [...(hasOneRunCount ? [] : [runsColumn]), timeColumn];
  return {
    rows: points,
    columns: [
      indexColumn,
      ...parameterColumns(points),
      priceColumn,
      referenceColumn,
      zColumn,
      cvColumn,
      ...cost,
      // The warnings' messages, which follow the table, name the points too.
      { ...warningsColumn, spare: 1 },
    ],
  };
}

type OutputRow = PointResult & { output: string };

export function outputsTable(points: readonly PointResult[], { detailed }: TableOptions = {}): Table<OutputRow> {
  const rows = outputRows(points);
  const naming = rows.length > 0 && points.length > 1 ? [indexColumn, ...parameterColumns(points)] : [];
  const doubts = rows.map((row) => doubtsAbout(row, row.output));
  const mean = markingDoubt(meanColumn, (row: OutputRow) => doubtsAbout(row, row.output));
  const coverage = detailed ? [coverageColumn] : [];
  return {
    rows,
    columns: [outputColumn, ...naming, mean, referenceColumn, zColumn, ...coverage, cvColumn],
    notes: doubtNotes(doubts.flat()),
  };
}

const TOTAL_NOTES = 3;

export function totalsTable(
  totals: readonly Total[],
  pointCount: number,
  { detailed }: TableOptions = {},
): Table<Total & { output: string }> {
  const trades = { title: 'Sum of', text: () => plural(pointCount / totals.length, 'trade') };
  const messages = new Set(totals.flatMap(({ warnings }) => warnings.map(({ message }) => message)));
  return {
    rows: totalRows(totals),
    columns: [
      ...(detailed ? [trades] : []),
      ...parameterColumns(totals),
      outputColumn,
      {
        ...priceColumn,
        title: 'Total ± error',
        short: 'total ± error',
        hint: 'The sum over the rows, and its standard error',
      },
      warningsColumn,
    ],
    notes: [...messages].slice(0, TOTAL_NOTES),
  };
}
