import { Readable } from 'node:stream';
import { Controller, Get, Inject, StreamableFile } from '@nestjs/common';
import { exampleSchema, pageSchema, type Example, type Page } from '@tailrun/documents';
import type { Experiment } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { ExperimentReader } from '../experiments/experiment-reader';
import { ExperimentParam } from '../http/experiment-param';
import { API, Route } from '../http/route';
import { readExamples } from './examples';
import { writeReport } from './report';

@Controller(API)
export class DashboardController {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(ExperimentReader) private readonly reader: ExperimentReader,
  ) {}

  @Get('examples')
  @Route({ summary: 'The example experiment files', returns: pageSchema(exampleSchema) })
  async examples(): Promise<Page<Example>> {
    return { items: await readExamples(), next: null };
  }

  @Get('experiments/:id/report')
  @Route({
    summary: 'The tables and plots in one HTML file that opens offline',
    produces: ['text/html'],
    errors: [404],
  })
  async report(@ExperimentParam() experiment: Experiment): Promise<StreamableFile> {
    const page = await writeReport(this.database.manager, experiment, await this.reader.detail(experiment.id));
    return new StreamableFile(Readable.from(page, { objectMode: false }), { type: 'text/html; charset=utf-8' });
  }
}
