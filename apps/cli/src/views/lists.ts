import {
  describeActivities,
  formatBytes,
  formatCount,
  formatDuration,
  localTime,
  shortId,
  type ListedExperiment,
  type WorkerInfo,
} from '@tailrun/documents';
import type { Column } from '@tailrun/views';

export const experimentColumns: Column<ListedExperiment>[] = [
  { title: 'id', kind: 'code', text: ({ id }) => shortId(id) },
  { title: 'name', text: ({ name }) => name, tone: 'strong' },
  { title: 'status', kind: 'code', text: ({ status }) => status },
  {
    title: 'notices',
    kind: 'codes',
    text: ({ notices }) => [...new Set(notices.map(({ code }) => code))].join(' '),
    tone: 'warning',
  },
  { title: 'points', kind: 'figure', spare: 3, text: ({ pointCount }) => formatCount(pointCount) },
  {
    title: 'runs',
    kind: 'figure',
    text: ({ progress: { done, total } }) => (done === total ? '' : `${formatCount(done)}/`) + formatCount(total),
  },
  { title: 'failed', kind: 'figure', text: ({ progress: { failed } }) => (failed > 0 ? formatCount(failed) : '') },
  { title: 'created', kind: 'code', spare: 1, text: ({ createdAt }) => localTime(createdAt) },
  { title: 'time', kind: 'figure', spare: 4, text: ({ wallSeconds }) => formatDuration(wallSeconds) },
  { title: 'disk', kind: 'figure', spare: 3, text: ({ bytes }) => formatBytes(bytes) },
  { title: 'tags', spare: 2, text: ({ tags }) => tags.join(', ') },
];

export const workerColumns: Column<WorkerInfo>[] = [
  { title: 'id', text: ({ id }) => id },
  { title: 'host', spare: 2, text: ({ host }) => host },
  { title: 'state', kind: 'code', text: ({ state }) => state },
  { title: 'busy', kind: 'figure', text: ({ busyCores, cores }) => `${busyCores}/${cores}` },
  { title: 'runs', kind: 'figure', text: ({ runsDone }) => formatCount(runsDone) },
  {
    title: 'computing',
    // A coordinator of 1.0.0 does not say.
    text: ({ activity = [] }) => describeActivities(activity),
  },
  { title: 'last seen', kind: 'code', text: ({ state, seenAt }) => (state === 'lost' ? localTime(seenAt) : '') },
  { title: 'processor', spare: 5, text: ({ processor }) => processor ?? '' },
  { title: 'engine', kind: 'figure', spare: 3, text: ({ engine }) => engine },
  { title: 'started', kind: 'code', spare: 4, text: ({ startedAt }) => localTime(startedAt) },
  { title: 'plug-ins', spare: 1, text: ({ plugins }) => plugins.map(({ type }) => type).join(', ') },
  { title: 'note', text: ({ reason }) => reason ?? '', tone: 'warning' },
];
