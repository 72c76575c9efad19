import {
  formatCount,
  formatDuration,
  formatEstimate,
  formatNumber,
  hasEnded,
  nameWithId,
  outputRows,
  plural,
  shortId,
  totalRows,
  type ExperimentResult,
  type PointResult,
  type Total,
  type Warning,
} from '@tailrun/documents';
import { paragraph, renderTable, type Column } from '../terminal/table';
import { bold, dim, yellow } from '../terminal/text';
import { parameterColumns } from './parameters';

const MESSAGES_PER_CODE = 3;
const POINTS_NAMED = 8;

export const meanColumn = {
  title: 'mean ± error',
  kind: 'estimate',
  cell: ({ mean, stdError }) => formatEstimate(mean, stdError),
} satisfies Column<Pick<PointResult, 'mean' | 'stdError'>>;
export const cvColumn: Column<PointResult> = { title: 'cv', kind: 'figure', cell: ({ cv }) => formatNumber(cv, 2) };
export const timeColumn = {
  title: 'time/run',
  kind: 'figure',
  cell: ({ cpuSeconds }) => formatDuration(cpuSeconds.mean),
} satisfies Column<PointResult>;
export const warningsColumn: Column<{ warnings: Warning[] }> = {
  title: 'warnings',
  cell: ({ warnings }) => warnings.map(({ code }) => code).join(' '),
  style: yellow,
};

const indexColumn: Column<PointResult> = { title: '#', kind: 'figure', cell: ({ index }) => String(index), style: dim };
const outputColumn: Column<{ output: string }> = { title: 'output', cell: ({ output }) => output };
const referenceColumns: Column<PointResult>[] = [
  { title: 'reference', kind: 'figure', spare: 3, cell: ({ reference: r }) => (r ? formatNumber(r.price, 5) : '') },
  {
    title: 'z',
    kind: 'figure',
    spare: 4,
    cell: ({ reference }) => reference?.z?.toFixed(1).replace('-0.0', '0.0') ?? '',
  },
];

export function renderResult(result: ExperimentResult): string[] {
  const { points } = result;
  const hasOneRunCount = points.every(({ runs }) => runs === points[0].runs);
  const columns: Column<PointResult>[] = [
    indexColumn,
    ...parameterColumns(points),
    { ...meanColumn, style: bold },
    ...referenceColumns,
    cvColumn,
    { title: 'runs', kind: 'figure', spare: 2, cell: ({ runs }) => (hasOneRunCount ? '' : formatCount(runs)) },
    timeColumn,
    // The notes below the table name the points too.
    { ...warningsColumn, spare: 1 },
  ];
  const next = `tailrun ${result.status === 'paused' ? 'resume' : 'wait'} ${shortId(result.id)}`;
  return [
    ...paragraph(headline(result)).map(bold),
    '',
    ...renderTable(columns, points),
    ...renderOutputs(points),
    ...renderTotals(result.totals ?? []),
    ...renderWarnings(points),
    ...(hasEnded(result.status) ? [] : ['', ...paragraph(`Not finished. For the whole result: ${next}`)]),
  ];
}

function renderOutputs(points: readonly PointResult[]): string[] {
  const rows = outputRows(points);
  if (rows.length === 0) return [];
  const naming = points.length > 1 ? [indexColumn, ...parameterColumns(points)] : [];
  const columns = [outputColumn, ...naming, { ...meanColumn, style: bold }, ...referenceColumns, cvColumn];
  return ['', ...renderTable<(typeof rows)[number]>(columns, rows)];
}

function renderTotals(totals: readonly Total[]): string[] {
  if (totals.length === 0) return [];
  const columns: Column<Total & { output: string }>[] = [
    ...parameterColumns(totals),
    outputColumn,
    { ...meanColumn, title: 'total ± error', style: bold },
  ];
  const notes = new Set(totals.flatMap(({ warnings }) => warnings.map(({ message }) => message)));
  return [
    '',
    ...renderTable(columns, totalRows(totals)),
    ...[...notes].slice(0, MESSAGES_PER_CODE).flatMap((note) => paragraph(note).map(yellow)),
  ];
}

function headline(result: ExperimentResult): string {
  const total = (count: 'runs' | 'failed' | 'reused'): number => result.points.reduce((sum, p) => sum + p[count], 0);
  const [runs, failed, reused] = [total('runs'), total('failed'), total('reused')];
  const facts = [
    plural(result.points.length, 'point'),
    plural(runs, 'run'),
    reused > 0 && `${formatCount(reused)} reused`,
    failed > 0 && `${formatCount(failed)} failed`,
    result.wallSeconds !== null && formatDuration(result.wallSeconds),
  ];
  return `${nameWithId(result)} ${result.status}: ${facts.filter(Boolean).join(', ')}`;
}

/** Each warning's message once, with the points that have it. */
function renderWarnings(points: readonly PointResult[]): string[] {
  const byCode = new Map<string, Map<string, string[]>>();
  for (const { index, label, warnings } of points) {
    for (const { code, message } of warnings) {
      const messages = byCode.get(code) ?? new Map<string, string[]>();
      const names = messages.get(message) ?? [];
      names.push(label === undefined ? `#${index}` : `#${index} ${label}`);
      byCode.set(code, messages.set(message, names));
    }
  }
  return [...byCode].flatMap(([code, messages]) => {
    const shown = [...messages].slice(0, MESSAGES_PER_CODE);
    const others = [...messages.values()].slice(MESSAGES_PER_CODE).flat();
    return [
      '',
      ...paragraph(code).map(yellow),
      ...shown.flatMap(([message, names]) => paragraph(`${pointList(names)}: ${message}`, '  ')),
      ...(others.length > 0 ? paragraph(`${pointList(others)}: likewise; --format json has each message.`, '  ') : []),
    ];
  });
}

function pointList(names: string[]): string {
  const named = names.slice(0, POINTS_NAMED);
  const more = names.length - named.length;
  return named.join(', ') + (more > 0 ? ` and ${formatCount(more)} more` : '');
}
