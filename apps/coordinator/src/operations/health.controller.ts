import { Controller, Get, Inject, Res, ServiceUnavailableException } from '@nestjs/common';
import { ApiOperation } from '@nestjs/swagger';
import { BatchQueue } from '@tailrun/queue';
import type { FastifyReply } from 'fastify';
import { DataSource } from 'typeorm';
import { z } from 'zod';
import { Route } from '../http/route';
import { Metrics } from './metrics';

const healthSchema = z.object({ status: z.literal('ok') });
type Health = z.infer<typeof healthSchema>;

/** Stands below `@Route`, since it would blank the summary if it were applied later. */
const NO_TOKEN = ApiOperation({ security: [] });

@Controller()
export class HealthController {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(BatchQueue) private readonly queue: BatchQueue,
    @Inject(Metrics) private readonly metrics: Metrics,
  ) {}

  @Get('healthz')
  @Route({ summary: 'The process is alive', returns: healthSchema })
  @NO_TOKEN
  live(): Health {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Route({ summary: 'Postgres and the queue answer', returns: healthSchema })
  @NO_TOKEN
  async ready(): Promise<Health> {
    // No token is needed here, so the answer names the service and nothing about it.
    const away = (service: string) => (): never => {
      throw new ServiceUnavailableException(`${service} does not answer.`);
    };
    await this.database.query('SELECT 1').catch(away('Postgres'));
    await this.queue.ping().catch(away('The queue'));
    return { status: 'ok' };
  }

  @Get('metrics')
  @Route({ summary: 'Prometheus metrics', produces: ['text/plain'] })
  async prometheus(@Res({ passthrough: true }) reply: FastifyReply): Promise<string> {
    const text = await this.metrics.render();
    reply.type(this.metrics.registry.contentType);
    return text;
  }
}
