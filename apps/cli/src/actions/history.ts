import { collect, everyItem, type ExperimentFilter, type HistorySearch, type PageRequest } from '@tailrun/client';
import {
  describeStorage,
  formatCount,
  type ComparisonGroup,
  type HistoryPoint,
  type ListedExperiment,
  type Page,
  type WorkerInfo,
} from '@tailrun/documents';
import type { FormatOptions } from '../commands/options';
import { badInput } from '../exit';
import { inputErrorsOf } from '../report-failure';
import { withSession } from '../session';
import { jsonArray, note, printData, printJson, printLines } from '../terminal/output';
import { printRecords } from '../terminal/records';
import { renderTable, type Column } from '../terminal/table';
import { renderComparison } from '../views/comparison';
import { describeInputErrors } from '../views/input-errors';
import { experimentColumns, historyColumns, workerColumns } from '../views/lists';
import { describeNotices } from '../views/notices';

type FetchPage<Item> = (page: PageRequest) => Promise<Page<Item>>;

const TABLE_ROWS = 50;
const PAGE_SIZE = 200;

export function list({ format, limit, ...filter }: ExperimentFilter & FormatOptions): Promise<void> {
  return withSession(async ({ client, isOwn }) => {
    const fetchPage: FetchPage<ListedExperiment> = (page) => client.experiments({ ...filter, ...page });
    if (format !== 'table') return printRecords(await collect(itemsOf(fetchPage, limit)), format);
    const isFiltered = Object.keys(filter).length > 0;
    const ifNone = isFiltered ? 'No experiment matches.' : 'No experiment yet. Start one with: tailrun run FILE';
    const [shown, storage] = await Promise.all([
      printFirstRows(experimentColumns, fetchPage, limit, ifNone),
      // A coordinator of 1.0.0 does not say.
      client.storage().catch(() => undefined),
    ]);
    if (storage && shown.length > 0) note(describeStorage(storage));
    describeNotices(shown, { isOwn }).forEach(note);
  });
}

export function workers({ format, lost = format === 'table' }: FormatOptions & { lost?: boolean }): Promise<void> {
  return withSession(async ({ client }) => {
    const fetchPage: FetchPage<WorkerInfo> = (page) => client.workers({ ...page, lost });
    if (format !== 'table') return printRecords(await collect(itemsOf(fetchPage)), format);
    await printFirstRows(workerColumns, fetchPage, Infinity, 'No worker is running. Start one with: tailrun worker');
  });
}

export async function query(
  expression: string | undefined,
  { format, limit, ...order }: HistorySearch & FormatOptions,
): Promise<void> {
  await withSession(async ({ client }) => {
    const fetchPage: FetchPage<HistoryPoint> = (page) => client.query({ query: expression, ...order, ...page });
    if (format === 'json') return printData(jsonArray(itemsOf(fetchPage, limit)));
    if (format === 'csv') return printData(historyAsCsv(() => itemsOf(fetchPage, limit)));
    await printFirstRows(historyColumns(order.sort), fetchPage, limit, 'No point matches.');
  }).catch((error: unknown) => {
    const errors = inputErrorsOf(error);
    throw errors ? badInput(describeInputErrors(errors, expression?.replace(/\s/g, ' '))) : error;
  });
}

export async function compare(ids: string[], { format }: FormatOptions): Promise<void> {
  const comparison = await withSession(({ client }) => client.compare(ids));
  if (format === 'json') return printJson(comparison);
  if (comparison.groups.length === 0) {
    return note('No two points share a model and contract. Sweep the estimator, or name more experiments.');
  }
  if (format === 'table') return printLines(renderComparison(comparison));
  const groups: ComparisonGroup[] = [...comparison.groups, ...(comparison.outputGroups ?? [])];
  const entries = groups.flatMap(({ entries, output }, group) =>
    entries.map((entry) => ({ group, ...entry, ...(output !== undefined && { output }) })),
  );
  return printRecords(entries, format);
}

async function* itemsOf<Item>(fetchPage: FetchPage<Item>, limit = Infinity): AsyncGenerator<Item> {
  let count = 0;
  for await (const item of everyItem((cursor) => fetchPage({ cursor, limit: Math.min(limit, PAGE_SIZE) }))) {
    yield item;
    if (++count === limit) return;
  }
}

async function printFirstRows<Item>(
  columns: Column<Item>[],
  fetchPage: FetchPage<Item>,
  limit: number | undefined,
  ifNone: string,
): Promise<Item[]> {
  const rows = await collect(itemsOf(fetchPage, limit ?? TABLE_ROWS + 1));
  const shown = rows.slice(0, limit ?? TABLE_ROWS);
  if (rows.length === 0) note(ifNone);
  else await printLines(renderTable(columns, shown));
  if (shown.length < rows.length) note(`These are the first ${formatCount(shown.length)}. --limit shows more.`);
  return shown;
}

/** Reads the points twice, first for their fields, so that memory stays flat however many there are. */
async function* historyAsCsv(points: () => AsyncIterable<HistoryPoint>): AsyncGenerator<string> {
  const { csvHeader, csvRows, PointColumns } = await import('@tailrun/experiment');
  const gathered = new PointColumns();
  for await (const point of points()) gathered.add([point]);
  const columns = gathered.list();
  yield csvHeader(columns);
  for await (const point of points()) yield csvRows(columns, [point]);
}
