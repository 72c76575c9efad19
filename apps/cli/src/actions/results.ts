import { extname } from 'node:path';
import { everyItem, type TailrunClient } from '@tailrun/client';
import type { ExperimentInfo, ExperimentResult, RunResult } from '@tailrun/documents';
import { csvColumns, outputsTable, pivotTables, pointsTable, runsTable, totalsTable, type Table } from '@tailrun/views';
import { isData, type DataFormat, type Format, type FormatOptions, type TableFormat } from '../commands/options';
import { badInput } from '../exit';
import { withSession } from '../session';
import { jsonArray, note, printData, printLines, textOf, writeOut } from '../terminal/output';
import { printList, printTables } from '../terminal/print-tables';
import { printRecord } from '../terminal/records';
import { describeNotices } from '../views/notices';
import { renderHeadline, renderRemarks } from '../views/result';

const RUNS_PER_PAGE = 1000;
/** A table is aligned as a whole, so a longer one is printed as several. */
const RUNS_PER_TABLE = 10_000;

export async function show(
  id: string,
  { format, pivot, value }: FormatOptions & { pivot?: string; value?: string },
): Promise<void> {
  if (pivot === undefined && value !== undefined)
    throw badInput('--value chooses the cells of a pivot, so it needs --pivot PATH.');
  await withSession(async (session) => {
    const experiment = await session.client.experiment(id);
    if (pivot === undefined) await printResult(session.client, experiment.id, format);
    else await printPivot(await session.client.result(experiment.id), pivot, value, format);
    describeNotices([experiment], session).forEach(note);
  });
}

async function printPivot(
  result: ExperimentResult,
  path: string,
  value: string | undefined,
  format: Format,
): Promise<void> {
  const tables = pivotTables(result, path, value);
  if (!isData(format)) return printResultTables(result, tables, format);
  await printTableData(tables[0], format);
  // A pivot has no column for warnings.
  renderRemarks(result).forEach(note);
}

export async function printResult(client: TailrunClient, id: string, format: Format): Promise<void> {
  if (format === 'csv') return printData(textOf(await client.export(id, 'points', 'csv')));
  const result = await client.result(id);
  if (format === 'json') return printData(resultAsJson(result));
  const { points, totals = [] } = result;
  return printResultTables(
    result,
    [pointsTable(points), outputsTable(points), totalsTable(totals, points.length)],
    format,
  );
}

/** LaTeX and Markdown go into a document, so what is said about the tables then goes to stderr. */
async function printResultTables(
  result: ExperimentResult,
  tables: Table<unknown>[],
  format: TableFormat,
): Promise<void> {
  const say = format === 'table' ? printLines : (lines: string[]) => lines.forEach(note);
  await say([...renderHeadline(result), '']);
  await printTables(tables, format);
  await say(renderRemarks(result));
}

async function printTableData(table: Table<unknown>, format: DataFormat): Promise<void> {
  const columns = csvColumns(table);
  if (format === 'csv') return printData([(await import('@tailrun/documents/csv')).toCsv(columns, table.rows)]);
  const records = table.rows.map((row) => Object.fromEntries(columns.map(([name, cell]) => [name, cell(row) ?? null])));
  return printData(jsonArray(records));
}

/** Indented, and a point at a time: the largest results would not fit in one string. */
function* resultAsJson({ points, ...head }: ExperimentResult): Generator<string> {
  yield `${JSON.stringify(head, null, 2).slice(0, -2)},\n  "points": [`;
  for (const [index, point] of points.entries()) {
    yield `${index > 0 ? ',' : ''}\n${JSON.stringify(point, null, 2)}`.replaceAll('\n', '\n    ');
  }
  yield '\n  ]\n}\n';
}

export function printInfo(
  info: ExperimentInfo & { spec?: unknown; warnings?: unknown },
  format: DataFormat,
): Promise<void> {
  const { spec, warnings, ...summary } = info;
  return printRecord(summary, format);
}

export function runs(idOrName: string, { format }: FormatOptions): Promise<void> {
  return withSession(async ({ client }) => {
    if (isData(format)) return printData(textOf(await client.export(idOrName, 'runs', format)));
    // A name could pass to a newer experiment between two pages.
    const { id } = await client.experiment(idOrName);
    let pending: RunResult[] = [];
    for await (const run of everyItem((cursor) => client.runs(id, { cursor, limit: RUNS_PER_PAGE }))) {
      if (pending.length === RUNS_PER_TABLE) {
        await printList(runsTable(pending), format);
        pending = [];
      }
      pending.push(run);
    }
    return pending.length > 0 ? printList(runsTable(pending), format) : note('No run is stored yet.');
  });
}

export function report(id: string, { out }: { out: string }): Promise<void> {
  return withSession(async ({ client }) => {
    let page = '';
    for await (const text of textOf(await client.report(id))) page += text;
    await writeOut(out, page);
    if (out === '-' || /^\.html?$/i.test(extname(out))) return;
    note(`${out} is HTML, whatever its name says. For a PDF, name it .html and print it from a browser.`);
    note('For a paper, see tailrun show --format latex and tailrun plot.');
  });
}
