import { Controller, Get, Inject, Query, Res, ServiceUnavailableException } from '@nestjs/common';
import { ApiOperation } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Route } from '../http/route';
import { Setup } from '../setup';
import { Metrics } from './metrics';
import { Readiness } from './readiness';

const healthSchema = z.object({ status: z.literal('ok') });
type Health = z.infer<typeof healthSchema>;

const readyQuery = z.object({
  only: z.string().optional().describe('With `reads`, asks only whether stored results can be served'),
});

/** Stands below `@Route`, since it would blank the summary if it were applied later. */
const NO_TOKEN = ApiOperation({ security: [] });

@Controller()
export class HealthController {
  constructor(
    @Inject(Readiness) private readonly readiness: Readiness,
    @Inject(Metrics) private readonly metrics: Metrics,
    @Inject(Setup) private readonly setup: Setup,
  ) {}

  @Get('healthz')
  @Route({ summary: 'The process is alive', returns: healthSchema })
  @NO_TOKEN
  live(@Res({ passthrough: true }) reply: FastifyReply): Health {
    reply.header('tailrun-instance', this.setup.instance);
    return { status: 'ok' };
  }

  @Get('readyz')
  @Route({ summary: 'Postgres and the queue take work', returns: healthSchema })
  @NO_TOKEN
  async ready(@Query({ schema: readyQuery }) { only }: z.infer<typeof readyQuery>): Promise<Health> {
    const outage = await (only === 'reads' ? this.readiness.forReads() : this.readiness.forWork());
    if (outage) throw new ServiceUnavailableException(outage.message);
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
