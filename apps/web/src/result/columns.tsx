// Columns that the tables of points share.
import {
  formatCount,
  formatDuration,
  formatEstimate,
  formatNumber,
  MISSING,
  namingColumns,
  plural,
  type NamedRow,
  type PointResult,
  type Total,
  type Warning,
} from '@tailrun/documents';
import { shorten } from '../plots/frame';
import type { Column } from '../ui/table';

const PARAMETER_CHARACTERS = 80;

export const priceColumn: Column<Pick<PointResult, 'mean' | 'stdError'>> = {
  title: 'Price ± error',
  hint: 'The mean of the runs and its standard error',
  align: 'estimate',
  strong: true,
  text: ({ mean, stdError }) => formatEstimate(mean, stdError),
  sortKey: 'mean',
  sortValue: ({ mean }) => mean,
};

export const meanColumn = { ...priceColumn, title: 'Mean ± error' };

const indexColumn: Column<PointResult> = {
  title: '#',
  align: 'decimal',
  text: ({ index }) => String(index),
  sortValue: ({ index }) => index,
};

const outputColumn: Column<{ output: string }> = {
  title: 'Output',
  text: ({ output }) => output,
  sortValue: ({ output }) => output,
};

export const cvColumn: Column<PointResult> = {
  title: 'cv',
  hint: 'The standard deviation of one run, as a share of the mean',
  align: 'decimal',
  text: ({ cv }) => formatNumber(cv, 2),
  sortKey: 'cv',
  sortValue: ({ cv }) => cv,
};

export const timeColumn: Column<PointResult> = {
  title: 'CPU per run',
  align: 'unit',
  text: ({ cpuSeconds }) => formatDuration(cpuSeconds.mean),
  sortKey: 'cpuSeconds',
  sortValue: ({ cpuSeconds }) => cpuSeconds.mean,
};

export const workVarianceColumn: Column<PointResult> = {
  title: 'Work variance',
  hint: 'cv² × CPU seconds per run: lower is better',
  align: 'decimal',
  text: ({ workVariance }) => workVariance?.toExponential(1).replace('e+', 'e') ?? MISSING,
  sortKey: 'workVariance',
  sortValue: ({ workVariance }) => workVariance,
};

export const warningsColumn: Column<{ warnings: Warning[] }> = {
  title: 'Warnings',
  text: ({ warnings }) => warnings.map(({ code }) => code).join(' '),
  render: ({ warnings }) =>
    warnings.length > 0 && (
      <span className="badge warning" title={warnings.map(({ code, message }) => `${code}: ${message}`).join('\n\n')}>
        {warnings[0].code}
        {warnings.length > 1 && ` +${warnings.length - 1}`}
      </span>
    ),
  sortValue: ({ warnings }) => warnings.length,
};

const referenceColumns: Column<PointResult>[] = [
  {
    title: 'Reference',
    align: 'decimal',
    text: ({ reference }) => (reference ? formatNumber(reference.price, 5) : ''),
    sortValue: ({ reference }) => reference?.price,
  },
  {
    title: 'z',
    hint: 'The distance of the mean from the reference, in standard errors',
    align: 'decimal',
    text: ({ reference }) => reference?.z?.toFixed(1) ?? '',
    sortValue: ({ reference }) => reference?.z,
  },
];

export function resultColumns(points: readonly PointResult[]): Column<PointResult>[] {
  return [
    indexColumn,
    ...parameterColumns(points),
    priceColumn,
    ...referenceColumns,
    cvColumn,
    {
      title: 'Probability',
      hint: 'That the contract pays',
      align: 'decimal',
      text: ({ probability }) => formatNumber(probability.mean, 2),
      sortValue: ({ probability }) => probability.mean,
    },
    timeColumn,
    workVarianceColumn,
    { title: 'Runs', align: 'decimal', text: ({ runs }) => formatCount(runs), sortValue: ({ runs }) => runs },
    {
      title: 'Failed',
      align: 'decimal',
      text: ({ failed }) => (failed > 0 ? formatCount(failed) : ''),
      sortValue: ({ failed }) => failed,
    },
    warningsColumn,
  ];
}

/** For `outputRows`. */
export function outputColumns(points: readonly PointResult[]): Column<PointResult & { output: string }>[] {
  return [
    outputColumn,
    ...(points.length > 1 ? [indexColumn, ...parameterColumns(points)] : []),
    meanColumn,
    ...referenceColumns,
    {
      title: 'Coverage',
      hint: "The share of the runs' own 95% intervals that hold the reference",
      align: 'decimal',
      text: ({ reference }) =>
        typeof reference?.coverage === 'number' ? `${Math.round(100 * reference.coverage)}%` : '',
      sortValue: ({ reference }) => reference?.coverage,
    },
    cvColumn,
  ];
}

/** For `totalRows`. */
export function totalColumns(totals: readonly Total[], trades: number): Column<Total & { output: string }>[] {
  return [
    { title: 'Sum of', text: () => plural(trades, 'trade') },
    ...parameterColumns(totals),
    outputColumn,
    { ...priceColumn, title: 'Total ± error', hint: 'The sum over the rows, and its standard error' },
    warningsColumn,
  ];
}

function parameterColumns(rows: readonly NamedRow[]): Column<NamedRow>[] {
  const columns = namingColumns(rows);
  // Long lists would push the price off the screen.
  const room = Math.max(20, Math.floor(PARAMETER_CHARACTERS / columns.length));
  return columns.map(({ title, text, number }) =>
    number
      ? { title, text, align: 'decimal', sortValue: number }
      : { title, text, sortValue: text, render: (row) => <span title={text(row)}>{shorten(text(row), room)}</span> },
  );
}
