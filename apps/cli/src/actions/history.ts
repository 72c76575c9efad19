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
import { comparisonTable, historyTable, type Table } from '@tailrun/views';
import { isData, type FormatOptions, type TableFormat } from '../commands/options';
import { badInput } from '../exit';
import { inputErrorsOf } from '../report-failure';
import { withSession } from '../session';
import { jsonArray, note, printData, printJson } from '../terminal/output';
import { printList, printTables } from '../terminal/print-tables';
import { printRecords } from '../terminal/records';
import { describeInputErrors } from '../views/input-errors';
import { experimentColumns, workerColumns } from '../views/lists';
import { describeNotices } from '../views/notices';

type FetchPage<Item> = (page: PageRequest) => Promise<Page<Item>>;

const TABLE_ROWS = 50;
const PAGE_SIZE = 200;

export function list({ format, limit, ...filter }: ExperimentFilter & FormatOptions): Promise<void> {
  return withSession(async ({ client, isOwn }) => {
    const fetchPage: FetchPage<ListedExperiment> = (page) => client.experiments({ ...filter, ...page });
    if (isData(format)) return printRecords(await collect(itemsOf(fetchPage, limit)), format);
    const isFiltered = Object.keys(filter).length > 0;
    const ifNone = isFiltered ? 'No experiment matches.' : 'No experiment yet. Start one with: tailrun run FILE';
    const [shown, storage] = await Promise.all([
      printFirstRows((rows) => ({ columns: experimentColumns, rows }), fetchPage, { format, limit, ifNone }),
      // A coordinator of 1.0.0 does not say.
      client.storage().catch(() => undefined),
    ]);
    if (storage && shown.length > 0) note(describeStorage(storage));
    describeNotices(shown, { isOwn }).forEach(note);
  });
}

export function workers({ format, lost = !isData(format) }: FormatOptions & { lost?: boolean }): Promise<void> {
  return withSession(async ({ client }) => {
    const fetchPage: FetchPage<WorkerInfo> = (page) => client.workers({ ...page, lost });
    if (isData(format)) return printRecords(await collect(itemsOf(fetchPage)), format);
    const ifNone = 'No worker is running. Start one with: tailrun worker';
    await printFirstRows((rows) => ({ columns: workerColumns, rows }), fetchPage, { format, limit: Infinity, ifNone });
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
    const ifNone = 'No point matches.';
    await printFirstRows((rows) => historyTable(rows, order.sort), fetchPage, { format, limit, ifNone });
  }).catch((error: unknown) => {
    const errors = inputErrorsOf(error);
    throw errors ? badInput(describeInputErrors(errors, expression?.replace(/\s/g, ' '))) : error;
  });
}

export async function compare(
  ids: string[],
  { format, baseline }: FormatOptions & { baseline?: string },
): Promise<void> {
  const comparison = await withSession(({ client }) => client.compare(ids, baseline));
  if (format === 'json') return printJson(comparison);
  if (comparison.groups.length === 0) {
    return note('No two points share a model and contract. Sweep the estimator, or name more experiments.');
  }
  if (!isData(format)) return printTables([comparisonTable(comparison)], format);
  const groups: ComparisonGroup[] = [...comparison.groups, ...(comparison.outputGroups ?? [])];
  const entries = groups.flatMap(({ entries, output, baseline, baselineNote, warnings }, group) =>
    entries.map((entry) => ({
      group,
      ...entry,
      ...(output !== undefined && { output }),
      baseline,
      baselineNote,
      doubts: entry.doubts?.join(' '),
      groupWarnings: warnings?.map(({ code }) => code).join(' '),
    })),
  );
  return printRecords(entries, format, ['baseline', 'baselineNote', 'doubts', 'groupWarnings']);
}

async function* itemsOf<Item>(fetchPage: FetchPage<Item>, limit = Infinity): AsyncGenerator<Item> {
  let count = 0;
  for await (const item of everyItem((cursor) => fetchPage({ cursor, limit: Math.min(limit, PAGE_SIZE) }))) {
    yield item;
    if (++count === limit) return;
  }
}

async function printFirstRows<Item>(
  tableOf: (rows: Item[]) => Table<Item>,
  fetchPage: FetchPage<Item>,
  { format, limit, ifNone }: { format: TableFormat; limit?: number; ifNone: string },
): Promise<Item[]> {
  const rows = await collect(itemsOf(fetchPage, limit ?? TABLE_ROWS + 1));
  const shown = rows.slice(0, limit ?? TABLE_ROWS);
  if (rows.length === 0) note(ifNone);
  else await printList(tableOf(shown), format);
  if (shown.length < rows.length) note(`These are the first ${formatCount(shown.length)}. --limit shows more.`);
  return shown;
}

/** Reads the points twice, first for their fields, so that memory stays flat however many there are. */
async function* historyAsCsv(points: () => AsyncIterable<HistoryPoint>): AsyncGenerator<string> {
  const { csvHeader, csvRows } = await import('@tailrun/documents/csv');
  const { PointColumns } = await import('@tailrun/experiment');
  const gathered = new PointColumns();
  for await (const point of points()) gathered.add([point]);
  const columns = gathered.list();
  yield csvHeader(columns);
  for await (const point of points()) yield csvRows(columns, [point]);
}
