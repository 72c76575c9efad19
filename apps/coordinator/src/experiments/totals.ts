import type { PointResult, Total } from '@tailrun/documents';
import { BookTotals, hasRows } from '@tailrun/experiment';
import { readNoise, type Experiment, type Sql } from '@tailrun/store';
import { chunks } from '../dispatch/chunks';
import { jsonArray, pointPages } from './stored-pages';

const RUNS_AT_ONCE = 50_000;

/** The last members of a result's JSON. A book's totals are summed from the very points that are sent. */
export async function* pointsAndTotals(
  sql: Sql,
  experiment: Experiment,
  spec: Record<string, unknown>,
  stringify: (value: object) => string = JSON.stringify,
): AsyncGenerator<string> {
  const totals = hasRows(spec) ? new BookTotals(spec) : undefined;
  async function* pages(): AsyncGenerator<PointResult[]> {
    for await (const page of pointPages(sql, experiment)) {
      if (totals) await addPage(sql, experiment, page, totals);
      yield page;
    }
  }
  yield '"points":';
  yield* jsonArray(pages(), stringify);
  if (totals) yield `,"totals":${stringify(totals.list())}`;
}

/** There are none without a book. */
export async function readTotals(sql: Sql, experiment: Experiment, spec: Record<string, unknown>): Promise<Total[]> {
  if (!hasRows(spec)) return [];
  const totals = new BookTotals(spec);
  for await (const page of pointPages(sql, experiment)) await addPage(sql, experiment, page, totals);
  return totals.list();
}

async function addPage(sql: Sql, experiment: Experiment, page: PointResult[], totals: BookTotals): Promise<void> {
  const runsToRead = ({ runs }: PointResult): number => (experiment.commonRandomNumbers ? runs : 0);
  for (const points of chunks(page, RUNS_AT_ONCE, runsToRead)) {
    const noise = await readNoise(sql, experiment, points[0].index, points.length);
    noise.forEach((own, position) => totals.add(points[position], own));
  }
}
