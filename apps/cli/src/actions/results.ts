import { writeFile } from 'node:fs/promises';
import { everyItem, type TailrunClient } from '@tailrun/client';
import type { ExperimentInfo, ExperimentResult, RunResult } from '@tailrun/documents';
import type { Format, FormatOptions } from '../commands/options';
import { fileProblem } from '../exit';
import { withSession } from '../session';
import { note, printData, printLines, textOf, write } from '../terminal/output';
import { printRecord } from '../terminal/records';
import { renderTable } from '../terminal/table';
import { runColumns } from '../views/lists';
import { describeNotices } from '../views/notices';
import { renderResult } from '../views/result';

const RUNS_PER_PAGE = 1000;
/** A table is aligned as a whole, so a longer one is printed as several. */
const RUNS_PER_TABLE = 10_000;

export function show(id: string, { format }: FormatOptions): Promise<void> {
  return withSession(async (session) => {
    const experiment = await session.client.experiment(id);
    await printResult(session.client, experiment.id, format);
    describeNotices([experiment], session).forEach(note);
  });
}

export async function printResult(client: TailrunClient, id: string, format: Format): Promise<void> {
  if (format === 'csv') return printData(textOf(await client.export(id, 'points', 'csv')));
  const result = await client.result(id);
  return format === 'json' ? printData(resultAsJson(result)) : printLines(renderResult(result));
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
  format: 'json' | 'csv',
): Promise<void> {
  const { spec, warnings, ...summary } = info;
  return printRecord(summary, format);
}

export function runs(idOrName: string, { format }: FormatOptions): Promise<void> {
  return withSession(async ({ client }) => {
    if (format !== 'table') return printData(textOf(await client.export(idOrName, 'runs', format)));
    // A name could pass to a newer experiment between two pages.
    const { id } = await client.experiment(idOrName);
    let pending: RunResult[] = [];
    for await (const run of everyItem((cursor) => client.runs(id, { cursor, limit: RUNS_PER_PAGE }))) {
      if (pending.length === RUNS_PER_TABLE) {
        await printLines(renderTable(runColumns(pending), pending));
        pending = [];
      }
      pending.push(run);
    }
    return pending.length > 0 ? printLines(renderTable(runColumns(pending), pending)) : note('No run is stored yet.');
  });
}

export function report(id: string, { out }: { out: string }): Promise<void> {
  return withSession(async ({ client }) => {
    let page = '';
    for await (const text of textOf(await client.report(id))) page += text;
    if (out === '-') return write(page);
    await writeFile(out, page).catch((error: unknown) => {
      throw fileProblem('write', out, error);
    });
    note(`Wrote ${out}`);
  });
}
