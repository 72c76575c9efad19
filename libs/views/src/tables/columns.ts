// Columns that several tables share.
import {
  formatDuration,
  formatEstimate,
  formatNumber,
  formatReference,
  MISSING,
  namingColumns,
  type NamedRow,
  type PointResult,
  type Warning,
} from '@tailrun/documents';
import type { Column } from './table';

export const indexColumn: Column<PointResult> = {
  title: '#',
  kind: 'figure',
  tone: 'faint',
  text: ({ index }) => String(index),
  value: ({ index }) => index,
};

/** The columns that say which row is which. */
export function parameterColumns(rows: readonly NamedRow[]): Column<NamedRow>[] {
  return namingColumns(rows).map(({ title, text, number }) => ({
    title,
    kind: number ? 'figure' : 'text',
    text,
    value: number ?? text,
  }));
}

export const outputColumn: Column<{ output: string }> = {
  title: 'Output',
  short: 'output',
  text: ({ output }) => output,
  value: ({ output }) => output,
};

export const priceColumn: Column<Pick<PointResult, 'mean' | 'stdError'>> = {
  title: 'Price ± error',
  short: 'mean ± error',
  hint: 'The mean of the runs and its standard error',
  kind: 'estimate',
  tone: 'strong',
  text: ({ mean, stdError }) => formatEstimate(mean, stdError),
  value: ({ mean }) => mean,
  more: [{ name: 'stdError', value: ({ stdError }) => stdError }],
  sortKey: 'mean',
};

export const meanColumn = { ...priceColumn, title: 'Mean ± error' };

export const referenceColumn: Column<Pick<PointResult, 'reference' | 'stdError'>> = {
  title: 'Reference',
  short: 'reference',
  kind: 'figure',
  spare: 3,
  text: ({ reference, stdError }) => (reference ? formatReference(reference.price, stdError) : ''),
  value: ({ reference }) => reference?.price,
};

export const zColumn: Column<PointResult> = {
  title: 'z',
  hint: 'The distance of the mean from the reference, in standard errors',
  kind: 'figure',
  spare: 4,
  text: ({ reference }) => reference?.z?.toFixed(1).replace(/^-0\.0$/, '0.0') ?? '',
  value: ({ reference }) => reference?.z,
};

export const cvColumn: Column<PointResult> = {
  title: 'cv',
  hint: 'The standard deviation of one run, as a share of the mean',
  kind: 'figure',
  text: ({ cv }) => formatNumber(cv, 2),
  value: ({ cv }) => cv,
  sortKey: 'cv',
};

export const timeColumn: Column<PointResult> = {
  title: 'CPU per run',
  short: 'time/run',
  kind: 'duration',
  text: ({ cpuSeconds }) => formatDuration(cpuSeconds.mean),
  value: ({ cpuSeconds }) => cpuSeconds.mean,
  sortKey: 'cpuSeconds',
};

export const workVarianceColumn: Column<PointResult> = {
  title: 'Work variance',
  hint: 'cv² × CPU seconds per run: lower is better',
  kind: 'figure',
  text: ({ workVariance }) => workVariance?.toExponential(1).replace('e+', 'e') ?? MISSING,
  value: ({ workVariance }) => workVariance,
  sortKey: 'workVariance',
};

export const warningsColumn: Column<{ warnings: Warning[] }> = {
  title: 'Warnings',
  short: 'warnings',
  kind: 'codes',
  tone: 'warning',
  text: codesOf,
  tip: ({ warnings }) => warnings.map(({ code, message }) => `${code}: ${message}`).join('\n\n'),
  value: (row) => codesOf(row) || null,
};

function codesOf({ warnings }: { warnings: Warning[] }): string {
  return warnings.map(({ code }) => code).join(' ');
}
