import { Readable } from 'node:stream';
import { Controller, Get, Inject, Query, StreamableFile } from '@nestjs/common';
import { pointResultSchema, runResultSchema, type PointResult, type RunResult } from '@tailrun/documents';
import { csvHeader, csvRows, PointColumns, RUN_COLUMNS, type CsvColumn } from '@tailrun/experiment';
import { getExperiment, readPointResults, readRuns, type Experiment } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { z } from 'zod';
import { ExperimentParam } from '../http/experiment-param';
import { API, Route } from '../http/route';

const POINTS_AT_ONCE = 500;
const RUNS_AT_ONCE = 1000;

const exportQuery = z.object({ format: z.enum(['csv', 'json']).default('csv') });
type ExportQuery = z.infer<typeof exportQuery>;

const MEDIA_TYPES = { csv: 'text/csv; charset=utf-8', json: 'application/json' };

/** Exports read a page only when the client has taken the one before, and hold no connection in between. */
@Controller(`${API}/experiments/:id/export`)
export class ExportController {
  constructor(@Inject(DataSource) private readonly database: DataSource) {}

  @Get('points')
  @Route({
    summary: 'Download every point',
    returns: z.array(pointResultSchema),
    produces: ['text/csv'],
    errors: [404],
  })
  async points(
    @ExperimentParam() experiment: Experiment,
    @Query({ schema: exportQuery }) { format }: ExportQuery,
  ): Promise<StreamableFile> {
    if (format === 'json') return download(experiment, 'points', format, jsonArray(this.pointPages(experiment)));
    const columns = new PointColumns();
    for await (const page of this.pointPages(experiment)) columns.add(page);
    return download(experiment, 'points', format, csvTable(columns.list(), this.pointPages(experiment)));
  }

  @Get('runs')
  @Route({ summary: 'Download every run', returns: z.array(runResultSchema), produces: ['text/csv'], errors: [404] })
  runs(
    @ExperimentParam() experiment: Experiment,
    @Query({ schema: exportQuery }) { format }: ExportQuery,
  ): StreamableFile {
    const pages = this.runPages(experiment);
    return download(experiment, 'runs', format, format === 'json' ? jsonArray(pages) : csvTable(RUN_COLUMNS, pages));
  }

  private async *pointPages({ id, pointCount }: Experiment): AsyncGenerator<PointResult[]> {
    for (let from = 0; from < pointCount; from += POINTS_AT_ONCE) {
      yield await readPointResults(this.database.manager, id, from, POINTS_AT_ONCE);
    }
    await this.confirmStillStored(id);
  }

  private async *runPages({ id }: Experiment): AsyncGenerator<RunResult[]> {
    let page: RunResult[] = [];
    do {
      page = await readRuns(this.database.manager, id, { after: page.at(-1), limit: RUNS_AT_ONCE });
      yield page;
    } while (page.length === RUNS_AT_ONCE);
    await this.confirmStillStored(id);
  }

  /** Breaks the download, where ending it would pass a part off as the whole. */
  private async confirmStillStored(id: string): Promise<void> {
    if (!(await getExperiment(this.database.manager, id)))
      throw new Error('The experiment was deleted during its export');
  }
}

async function* csvTable<Row>(columns: readonly CsvColumn<Row>[], pages: AsyncIterable<Row[]>): AsyncGenerator<string> {
  yield csvHeader(columns);
  for await (const page of pages) yield csvRows(columns, page);
}

async function* jsonArray(pages: AsyncIterable<object[]>): AsyncGenerator<string> {
  let separator = '';
  yield '[';
  for await (const page of pages) {
    if (page.length === 0) continue;
    yield `${separator}\n${page.map((row) => JSON.stringify(row)).join(',\n')}`;
    separator = ',';
  }
  yield '\n]\n';
}

function download(
  { name }: Experiment,
  table: string,
  format: ExportQuery['format'],
  text: AsyncIterable<string>,
): StreamableFile {
  const safeName = name.replace(/[^\w.-]+/g, '_').replace(/^[.-]+/, '');
  return new StreamableFile(Readable.from(text, { objectMode: false }), {
    type: MEDIA_TYPES[format],
    disposition: `attachment; filename="${safeName}-${table}.${format}"`,
  });
}
