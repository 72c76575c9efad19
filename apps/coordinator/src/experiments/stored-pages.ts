// A large experiment takes hundreds of megabytes, so it is read a page at a time, with no connection held in between.
import type { PointResult, RunResult } from '@tailrun/documents';
import { getExperiment, readPointResults, readRuns, type Experiment, type Sql } from '@tailrun/store';

const POINTS_AT_ONCE = 500;
const RUNS_AT_ONCE = 1000;

export async function* pointPages(sql: Sql, { id, pointCount }: Experiment): AsyncGenerator<PointResult[]> {
  for (let from = 0; from < pointCount; from += POINTS_AT_ONCE) {
    yield await readPointResults(sql, id, from, POINTS_AT_ONCE);
  }
  await confirmStillStored(sql, id);
}

export async function* runPages(sql: Sql, { id }: Experiment): AsyncGenerator<RunResult[]> {
  let page: RunResult[] = [];
  do {
    page = await readRuns(sql, id, { after: page.at(-1), limit: RUNS_AT_ONCE });
    yield page;
  } while (page.length === RUNS_AT_ONCE);
  await confirmStillStored(sql, id);
}

/** The pieces of one JSON array of all the pages' rows, a row to a line. */
export async function* jsonArray(
  pages: AsyncIterable<object[]>,
  stringify: (row: object) => string = JSON.stringify,
): AsyncGenerator<string> {
  let separator = '';
  yield '[';
  for await (const page of pages) {
    if (page.length === 0) continue;
    yield `${separator}\n${page.map((row) => stringify(row)).join(',\n')}`;
    separator = ',';
  }
  yield '\n]\n';
}

/** Breaks a download, where ending it would pass a part off as the whole. */
async function confirmStillStored(sql: Sql, id: string): Promise<void> {
  if (!(await getExperiment(sql, id))) throw new Error('The experiment was deleted while it was being sent');
}
