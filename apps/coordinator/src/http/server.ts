import type { DynamicModule } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { LIMITS } from '@tailrun/experiment';
import type { Log } from '@tailrun/service';
import type { FastifyError, FastifyInstance, FastifyReply } from 'fastify';
import { Outages } from '../operations/outages';
import { guardAccess } from './access';
import { serveOpenApi } from './openapi';
import { ProblemFilter, sendProblem } from './problems';
import { ValidationPipe } from './validation';

/** Room for the longest query, or the longest name, with every character percent-encoded. */
const MAX_HEADER_BYTES = 64 * 1024;

export async function createServer(
  module: DynamicModule,
  token: string | undefined,
  log: Log,
): Promise<NestFastifyApplication> {
  const adapter = new FastifyAdapter({
    bodyLimit: LIMITS.fileBytes,
    http: { maxHeaderSize: MAX_HEADER_BYTES },
    routerOptions: { maxParamLength: MAX_HEADER_BYTES },
    // zod checks every request, so Fastify need not load Ajv and its own serialiser.
    schemaController: { compilersFactory: { buildValidator: () => refuseSchema, buildSerializer: () => refuseSchema } },
    // Progress streams never end of themselves.
    forceCloseConnections: true,
    frameworkErrors: (_error: FastifyError, _request: unknown, reply: FastifyReply) =>
      sendProblem(reply, 400, 'The URL is not validly percent-encoded.'),
  });
  const server = adapter.getInstance<FastifyInstance>();
  guardAccess(server, token);
  refuseNul(server);
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
  const withBook = { parseAs: 'buffer', bodyLimit: LIMITS.formBytes } as const;
  server.addContentTypeParser('multipart/form-data', withBook, (_request, body, done) => done(null, body));

  const options = { logger: log.forNest(), abortOnError: false, bodyParser: false };
  const app = await NestFactory.create<NestFastifyApplication>(module, adapter, options);
  app.useGlobalFilters(new ProblemFilter(log, app.get(Outages))).useGlobalPipes(new ValidationPipe());
  serveOpenApi(app);
  return app;
}

function refuseSchema(): never {
  throw new Error('Describe a route with zod, not with a JSON Schema');
}

/** Postgres takes NUL in no text, so it is stopped here for all routes. */
function refuseNul(server: FastifyInstance): void {
  server.addHook('onRequest', async (request, reply) => {
    reply.header('x-content-type-options', 'nosniff');
    if (request.url.includes('%00')) return sendProblem(reply, 400, 'The URL holds a NUL character.');
  });
}
