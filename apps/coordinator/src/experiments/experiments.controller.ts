import { Body, Controller, Get, Inject, Post, Query, Req, Res } from '@nestjs/common';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import {
  experimentCheckSchema,
  experimentDetailSchema,
  listedExperimentSchema,
  pageSchema,
  submittedSchema,
  type ExperimentCheck,
  type ExperimentDetail,
  type ListedExperiment,
  type Page,
  type Submitted,
} from '@tailrun/documents';
import { listExperiments, type Experiment } from '@tailrun/store';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { DataSource } from 'typeorm';
import { z } from 'zod';
import { Dispatcher } from '../dispatch/dispatcher';
import { ExperimentParam } from '../http/experiment-param';
import { cursorSchema, limitSchema, pageOf } from '../http/paging';
import { API, Route } from '../http/route';
import { ExperimentReader } from './experiment-reader';
import { filterSchema } from './filter';
import { streamProgress } from './progress-stream';
import { Submission } from './submission';

const listQuery = filterSchema.extend({ cursor: cursorSchema(z.int()), limit: limitSchema(50, 1000) });

const submitQuery = z.object({ fresh: z.stringbool().default(false).describe('Reuse no stored run') });

const FILE_TYPES = ApiConsumes('application/json', 'application/yaml', 'multipart/form-data');
const FILE_BODY = ApiBody({
  description: 'An experiment file, or a form with it as the part `experiment` and a CSV, TSV or xlsx file as `book`',
  schema: { type: 'object' },
});

@Controller(`${API}/experiments`)
export class ExperimentsController {
  constructor(
    @Inject(Dispatcher) private readonly dispatcher: Dispatcher,
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Submission) private readonly submission: Submission,
    @Inject(ExperimentReader) private readonly reader: ExperimentReader,
  ) {}

  @Post()
  @Route({ summary: 'Submit an experiment', status: 201, returns: submittedSchema, errors: [413] })
  @FILE_TYPES
  @FILE_BODY
  async submit(
    @Body() body: Buffer | undefined,
    @Req() { headers }: FastifyRequest,
    @Query({ schema: submitQuery }) { fresh }: z.infer<typeof submitQuery>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Submitted> {
    const { id, warnings } = await this.submission.submit({ body, contentType: headers['content-type'] }, fresh);
    reply.header('location', `/${API}/experiments/${id}`);
    return { ...(await this.reader.detail(id)), warnings };
  }

  @Post('check')
  @Route({ summary: 'Check an experiment without storing it', returns: experimentCheckSchema, errors: [413] })
  @FILE_TYPES
  @FILE_BODY
  check(@Body() body: Buffer | undefined, @Req() { headers }: FastifyRequest): Promise<ExperimentCheck> {
    return this.submission.check({ body, contentType: headers['content-type'] });
  }

  @Get()
  @Route({ summary: 'List experiments, newest first', returns: pageSchema(listedExperimentSchema) })
  async list(@Query({ schema: listQuery }) query: z.infer<typeof listQuery>): Promise<Page<ListedExperiment>> {
    const { cursor, limit, ...filter } = query;
    const rows = await listExperiments(this.database.manager, { ...filter, beforeSerial: cursor }, limit + 1);
    const { items, next } = pageOf(rows, limit, ({ serial }) => serial);
    return { items: await this.reader.listed(items), next };
  }

  @Get(':id')
  @Route({ summary: "An experiment's status, progress and spec", returns: experimentDetailSchema, errors: [404] })
  get(@ExperimentParam() { id }: Experiment): Promise<ExperimentDetail> {
    return this.reader.detail(id);
  }

  @Get(':id/events')
  @Route({
    summary:
      'Server-sent `progress` events, each an item of the list of experiments less its size, until the experiment ends',
    produces: ['text/event-stream'],
    errors: [404],
  })
  async events(@ExperimentParam() { id }: Experiment, @Res() reply: FastifyReply): Promise<void> {
    const ending = new AbortController();
    const onEnd = (): void => ending.abort();
    this.dispatcher.endings.once(id, onEnd);
    await streamProgress(reply.hijack().raw, this.reader.follower(id), ending.signal);
    this.dispatcher.endings.off(id, onEnd);
  }
}
