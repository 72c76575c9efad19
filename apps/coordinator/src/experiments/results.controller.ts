import { Readable } from 'node:stream';
import { Controller, Get, Inject, NotFoundException, Param, Query, StreamableFile } from '@nestjs/common';
import {
  experimentResultSchema,
  pageSchema,
  pointResultSchema,
  runResultSchema,
  type Page,
  type PointResult,
  type RunResult,
} from '@tailrun/documents';
import { readPointResults, readRuns, type Experiment } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { z } from 'zod';
import { ExperimentParam } from '../http/experiment-param';
import { cursorSchema, indexSchema, limitSchema, pageOf } from '../http/paging';
import { API, Route } from '../http/route';
import { ExperimentReader } from './experiment-reader';
import { pointsAndTotals } from './totals';

const pointsQuery = z.object({ cursor: cursorSchema(z.int32().min(0)), limit: limitSchema(200, 2000) });
const runsQuery = z.object({
  point: indexSchema.optional(),
  cursor: cursorSchema(z.object({ point: z.int32(), run: z.int32() })),
  limit: limitSchema(1000, 10_000),
});

@Controller(`${API}/experiments/:id`)
export class ResultsController {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(ExperimentReader) private readonly reader: ExperimentReader,
  ) {}

  @Get('result')
  @Route({ summary: 'The whole result, as far as it has got', returns: experimentResultSchema, errors: [404] })
  async result(@ExperimentParam() experiment: Experiment): Promise<StreamableFile> {
    const text = this.resultText(experiment, await this.reader.resultHeader(experiment));
    return new StreamableFile(Readable.from(text, { objectMode: false }), { type: 'application/json' });
  }

  @Get('points')
  @Route({ summary: "The result's points, in order", returns: pageSchema(pointResultSchema), errors: [404] })
  async points(
    @ExperimentParam() { id }: Experiment,
    @Query({ schema: pointsQuery }) { cursor = -1, limit }: z.infer<typeof pointsQuery>,
  ): Promise<Page<PointResult>> {
    return pageOf(
      await readPointResults(this.database.manager, id, cursor + 1, limit + 1),
      limit,
      ({ index }) => index,
    );
  }

  @Get('points/:index')
  @Route({ summary: 'One point of the result', returns: pointResultSchema, errors: [404] })
  async point(
    @ExperimentParam() experiment: Experiment,
    @Param('index', { schema: indexSchema }) index: number,
  ): Promise<PointResult> {
    const [point] = await readPointResults(this.database.manager, experiment.id, index, 1);
    if (!point) throw noSuchPoint(experiment, index);
    return point;
  }

  @Get('runs')
  @Route({ summary: 'The runs, by point and run', returns: pageSchema(runResultSchema), errors: [404] })
  async runs(
    @ExperimentParam() experiment: Experiment,
    @Query({ schema: runsQuery }) { point, cursor, limit }: z.infer<typeof runsQuery>,
  ): Promise<Page<RunResult>> {
    if (point !== undefined && point >= experiment.pointCount) throw noSuchPoint(experiment, point);
    const runs = await readRuns(this.database.manager, experiment.id, { point, after: cursor, limit: limit + 1 });
    return pageOf(runs, limit, ({ point, run }) => ({ point, run }));
  }

  private async *resultText(experiment: Experiment, header: { spec: Record<string, unknown> }): AsyncGenerator<string> {
    yield `${JSON.stringify(header).slice(0, -1)},`;
    yield* pointsAndTotals(this.database.manager, experiment, header.spec);
    yield '}';
  }
}

function noSuchPoint({ pointCount }: Experiment, index: number): NotFoundException {
  return new NotFoundException(`There is no point ${index}: the experiment has points 0 to ${pointCount - 1}.`);
}
