import {
  formatDuration,
  formatEstimate,
  formatNumber,
  outputNames,
  outputOf,
  type RunResult,
} from '@tailrun/documents';
import { warningsColumn } from './columns';
import { columnOf, type Column, type Table, type TableOptions } from './table';

const estimateColumn: Column<Pick<RunResult, 'estimate' | 'stdError'>> = {
  title: 'Estimate ± error',
  short: 'estimate ± error',
  hint: "The run's own estimate of its standard error",
  kind: 'estimate',
  text: ({ estimate, stdError }) => formatEstimate(estimate, stdError),
  value: ({ estimate }) => estimate,
  more: [{ name: 'stdError', value: ({ stdError }) => stdError }],
};

function wholeColumn(title: string, field: 'point' | 'run' | 'seed'): Column<RunResult> {
  return { title, short: field, kind: 'figure', text: (run) => String(run[field]), value: (run) => run[field] };
}

/** The detailed table is of one point's runs. */
export function runsTable(runs: readonly RunResult[], { detailed }: TableOptions = {}): Table<RunResult> {
  const columns: Column<RunResult>[] = [
    ...(detailed ? [] : [wholeColumn('Point', 'point')]),
    wholeColumn('Run', 'run'),
    { ...wholeColumn('Seed', 'seed'), spare: 1, tone: 'faint' },
    { ...estimateColumn, tone: 'strong' },
    ...outputColumns(runs, detailed ? 12 : 6),
    {
      title: 'Probability',
      short: 'probability',
      kind: 'figure',
      spare: 2,
      text: ({ probability }) => formatNumber(probability),
      value: ({ probability }) => probability,
    },
    {
      title: 'CPU',
      short: 'time',
      kind: 'duration',
      text: ({ cpuSeconds }) => formatDuration(cpuSeconds),
      value: ({ cpuSeconds }) => cpuSeconds,
    },
    { title: 'Worker', short: 'worker', kind: 'code', spare: 3, text: ({ worker }) => worker ?? '' },
    // A coordinator of 1.0.0 does not say.
    { title: 'Engine', short: 'engine', kind: 'code', spare: 3, text: ({ engine }) => engine ?? '' },
    warningsColumn,
    { title: 'Failure', short: 'error', tone: 'warning', text: ({ error }) => error ?? '' },
  ];
  return { columns, rows: runs };
}

/** More than a few would not fit a line. The runs' own CSV has them all. */
function outputColumns(runs: readonly RunResult[], most: number): Column<RunResult>[] {
  return outputNames(runs)
    .slice(0, most)
    .map((name, position) => ({
      ...columnOf(estimateColumn, (run: RunResult) => outputOf(run, name)),
      title: name,
      short: name,
      // They give way after every other spare column, the last of them first.
      spare: position / most,
    }));
}
