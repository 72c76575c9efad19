import { Readable } from 'node:stream';
import { Controller, Get, Inject, Query, StreamableFile } from '@nestjs/common';
import { pointResultSchema, runResultSchema, totalSchema, type PointResult } from '@tailrun/documents';
import { csvHeader, csvRows, toCsv, type CsvColumn } from '@tailrun/documents/csv';
import { LIMITS, PointColumns, runColumns, totalColumns } from '@tailrun/experiment';
import { readOutputNames, readSpec, readSweptValues, type Experiment } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { z } from 'zod';
import { jsonArray, pointPages, runPages } from '../experiments/stored-pages';
import { readTotals } from '../experiments/totals';
import { ExperimentParam } from '../http/experiment-param';
import { API, Route } from '../http/route';

const exportQuery = z.object({ format: z.enum(['csv', 'json']).default('csv') });
type ExportQuery = z.infer<typeof exportQuery>;

const MEDIA_TYPES = { csv: 'text/csv; charset=utf-8', json: 'application/json' };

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
    const pages = (): AsyncIterable<PointResult[]> => pointPages(this.database.manager, experiment);
    if (format === 'json') return download(experiment, 'points', format, jsonArray(pages()));
    const columns = new PointColumns();
    for await (const page of pages()) columns.add(page);
    return download(experiment, 'points', format, csvTable(columns.list(), pages()));
  }

  @Get('totals')
  @Route({ summary: "Download a book's totals", returns: z.array(totalSchema), produces: ['text/csv'], errors: [404] })
  async totals(
    @ExperimentParam() experiment: Experiment,
    @Query({ schema: exportQuery }) { format }: ExportQuery,
  ): Promise<StreamableFile> {
    const sql = this.database.manager;
    const totals = await readTotals(sql, experiment, await readSpec(sql, experiment.id));
    return download(experiment, 'totals', format, [
      format === 'json' ? JSON.stringify(totals) : toCsv(totalColumns(totals), totals),
    ]);
  }

  @Get('runs')
  @Route({ summary: 'Download every run', returns: z.array(runResultSchema), produces: ['text/csv'], errors: [404] })
  async runs(
    @ExperimentParam() experiment: Experiment,
    @Query({ schema: exportQuery }) { format }: ExportQuery,
  ): Promise<StreamableFile> {
    const sql = this.database.manager;
    const pages = runPages(sql, experiment);
    if (format === 'json') return download(experiment, 'runs', format, jsonArray(pages));
    const outputs = await readOutputNames(sql, experiment.id, LIMITS.csvOutputs + 1);
    const columns = runColumns(outputs, await readSweptValues(sql, experiment.id));
    return download(experiment, 'runs', format, csvTable(columns, pages));
  }
}

async function* csvTable<Row>(columns: readonly CsvColumn<Row>[], pages: AsyncIterable<Row[]>): AsyncGenerator<string> {
  yield csvHeader(columns);
  for await (const page of pages) yield csvRows(columns, page);
}

function download(
  { name }: Experiment,
  table: string,
  format: ExportQuery['format'],
  text: AsyncIterable<string> | string[],
): StreamableFile {
  const safeName = name.replace(/[^\w.-]+/g, '_').replace(/^[.-]+/, '');
  return new StreamableFile(Readable.from(text, { objectMode: false }), {
    type: MEDIA_TYPES[format],
    disposition: `attachment; filename="${safeName}-${table}.${format}"`,
  });
}
