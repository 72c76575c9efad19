import {
  describeActivity,
  fieldAt,
  formatBytes,
  formatCount,
  formatDuration,
  formatEstimate,
  formatNumber,
  localTime,
  nameOf,
  shortId,
  sweptValues,
  type HistoryPoint,
  type ListedExperiment,
  type RunResult,
  type WorkerInfo,
} from '@tailrun/documents';
import type { Column } from '../terminal/table';
import { bold, dim, yellow } from '../terminal/text';
import { outputsColumn, runOutputColumns } from './outputs';
import { cvColumn, meanColumn, timeColumn, warningsColumn } from './result';

export const experimentColumns: Column<ListedExperiment>[] = [
  { title: 'id', kind: 'code', cell: ({ id }) => shortId(id) },
  { title: 'name', cell: ({ name }) => name, style: bold },
  { title: 'status', kind: 'code', cell: ({ status }) => status },
  {
    title: 'notices',
    cell: ({ notices }) => [...new Set(notices.map(({ code }) => code))].join(' '),
    style: yellow,
  },
  { title: 'points', kind: 'figure', spare: 3, cell: ({ pointCount }) => formatCount(pointCount) },
  {
    title: 'runs',
    kind: 'figure',
    cell: ({ progress: { done, total } }) => (done === total ? '' : `${formatCount(done)}/`) + formatCount(total),
  },
  { title: 'failed', kind: 'figure', cell: ({ progress: { failed } }) => (failed > 0 ? formatCount(failed) : '') },
  { title: 'created', kind: 'code', spare: 1, cell: ({ createdAt }) => localTime(createdAt) },
  { title: 'time', kind: 'figure', spare: 4, cell: ({ wallSeconds }) => formatDuration(wallSeconds) },
  { title: 'disk', kind: 'figure', spare: 3, cell: ({ bytes }) => formatBytes(bytes) },
  { title: 'tags', spare: 2, cell: ({ tags }) => tags.join(', ') },
];

export function runColumns(runs: readonly RunResult[]): Column<RunResult>[] {
  return [
    { title: 'point', kind: 'figure', cell: ({ point }) => String(point) },
    { title: 'run', kind: 'figure', cell: ({ run }) => String(run) },
    { title: 'seed', kind: 'figure', spare: 1, cell: ({ seed }) => String(seed), style: dim },
    { title: 'estimate ± error', kind: 'estimate', cell: (run) => formatEstimate(run.estimate, run.stdError) },
    ...runOutputColumns(runs),
    { title: 'probability', kind: 'figure', spare: 2, cell: ({ probability }) => formatNumber(probability) },
    { title: 'time', kind: 'figure', cell: ({ cpuSeconds }) => formatDuration(cpuSeconds) },
    { title: 'worker', kind: 'code', spare: 3, cell: ({ worker }) => worker ?? '' },
    // A coordinator of 1.0.0 does not say.
    { title: 'engine', kind: 'figure', spare: 3, cell: ({ engine }) => engine ?? '' },
    warningsColumn,
    { title: 'error', cell: ({ error }) => error ?? '', style: yellow },
  ];
}

export const workerColumns: Column<WorkerInfo>[] = [
  { title: 'id', cell: ({ id }) => id },
  { title: 'host', spare: 2, cell: ({ host }) => host },
  { title: 'state', kind: 'code', cell: ({ state }) => state },
  { title: 'busy', kind: 'figure', cell: ({ busyCores, cores }) => `${busyCores}/${cores}` },
  { title: 'runs', kind: 'figure', cell: ({ runsDone }) => formatCount(runsDone) },
  {
    title: 'computing',
    // A coordinator of 1.0.0 does not say.
    cell: ({ activity = [] }) => activity.map((each) => `${each.experiment.name} ${describeActivity(each)}`).join('; '),
  },
  { title: 'last seen', kind: 'code', cell: ({ state, seenAt }) => (state === 'lost' ? localTime(seenAt) : '') },
  { title: 'processor', spare: 5, cell: ({ processor }) => processor ?? '' },
  { title: 'engine', kind: 'figure', spare: 3, cell: ({ engine }) => engine },
  { title: 'started', kind: 'code', spare: 4, cell: ({ startedAt }) => localTime(startedAt) },
  { title: 'plug-ins', spare: 1, cell: ({ plugins }) => plugins.map(({ type }) => type).join(', ') },
  { title: 'note', cell: ({ reason }) => reason ?? '', style: yellow },
];

/** The columns for points of many experiments. They show the field that they are sorted by, too. */
export function historyColumns(sort = ''): Column<HistoryPoint>[] {
  const isShownAnyway = /^(mean|cv|index|experiment\.(id|name)|(model|contract|estimator)\.type)$/.test(sort);
  return [
    { title: 'id', kind: 'code', cell: ({ experiment }) => shortId(experiment.id) },
    { title: 'name', spare: 2, cell: ({ experiment }) => experiment.name },
    { title: '#', kind: 'figure', cell: ({ index }) => String(index), style: dim },
    { title: 'model', kind: 'code', spare: 5, cell: ({ model }) => nameOf(model) },
    { title: 'contract', kind: 'code', spare: 3, cell: ({ contract }) => nameOf(contract) },
    { title: 'estimator', kind: 'code', cell: ({ estimator }) => nameOf(estimator) },
    { title: 'swept', spare: 1, cell: sweptValues },
    { ...meanColumn, style: bold },
    cvColumn,
    outputsColumn,
    { ...timeColumn, spare: 4 },
    { title: sort, kind: 'figure', cell: (point) => (isShownAnyway ? '' : fieldAt(point, sort)) },
    warningsColumn,
  ];
}
