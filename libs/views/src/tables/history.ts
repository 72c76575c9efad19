import {
  describeOutputs,
  fieldAt,
  localTime,
  nameOf,
  readerOf,
  shortId,
  sweptValues,
  type HistoryPoint,
} from '@tailrun/documents';
import { cvColumn, indexColumn, priceColumn, timeColumn, warningsColumn, workVarianceColumn } from './columns';
import type { Column, Table, TableOptions } from './table';

function sectionColumn(title: string, section: 'model' | 'contract' | 'estimator'): Column<HistoryPoint> {
  return { title, short: section, sortKey: section, text: (point) => nameOf(point[section]) };
}

const idColumn: Column<HistoryPoint> = {
  title: 'Id',
  short: 'id',
  kind: 'code',
  text: ({ experiment }) => shortId(experiment.id),
};

const dateColumn: Column<HistoryPoint> = {
  title: 'Date',
  kind: 'code',
  sortKey: 'date',
  text: ({ experiment }) => localTime(experiment.createdAt).slice(0, 10),
};

/** Points of many experiments. It shows the field that they are sorted by, too. */
export function historyTable(
  points: readonly HistoryPoint[],
  sort = '',
  { detailed }: TableOptions = {},
): Table<HistoryPoint> {
  const columns: Column<HistoryPoint>[] = [
    ...(detailed ? [] : [idColumn]),
    { title: 'Experiment', short: 'name', spare: 2, sortKey: 'name', text: ({ experiment }) => experiment.name },
    indexColumn,
    { ...sectionColumn('Model', 'model'), spare: 5 },
    { ...sectionColumn('Contract', 'contract'), spare: 3 },
    sectionColumn('Estimator', 'estimator'),
    { title: 'Swept', short: 'swept', spare: 1, text: sweptValues },
    priceColumn,
    cvColumn,
    { title: 'Outputs', short: 'outputs', spare: 1, text: describeOutputs },
    { ...timeColumn, spare: 4 },
    ...(detailed ? [workVarianceColumn, dateColumn] : []),
  ];
  const isShown =
    /^(|index|experiment\.(id|name)|(model|contract|estimator)\.type)$/.test(sort) ||
    columns.some(({ sortKey }) => sortKey === sort);
  return { rows: points, columns: [...columns, ...(isShown ? [] : [sortColumn(sort, points)]), warningsColumn] };
}

function sortColumn(path: string, points: readonly HistoryPoint[]): Column<HistoryPoint> {
  const read = readerOf(path);
  const column = { title: path, sortKey: path, text: (point: HistoryPoint) => fieldAt(point, path) };
  const isNumeric = points.every((point) => typeof (read(point) ?? 0) === 'number');
  return isNumeric ? { ...column, kind: 'figure', value: (point) => read(point) as number | undefined } : column;
}
