import { STATUS_CODES } from 'node:http';
import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { InputError, Problem } from '@tailrun/documents';
import { InvalidInput, LIMITS } from '@tailrun/experiment';
import { isOutage } from '@tailrun/postgres';
import { DISK_FULL, type Log } from '@tailrun/service';
import type { FastifyReply } from 'fastify';
import type { Outages } from '../operations/outages';

export const PROBLEM_TYPE = 'application/problem+json';

const TOO_LARGE = `The request is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MiB, or ${LIMITS.formBytes / 2 ** 20} MiB for a form with a book.`;

export function sendProblem(reply: FastifyReply, status: number, detail: string, errors?: InputError[]): FastifyReply {
  const problem: Problem = { type: 'about:blank', title: STATUS_CODES[status] ?? 'Error', status, detail, errors };
  return reply.status(status).removeHeader('content-disposition').type(PROBLEM_TYPE).send(JSON.stringify(problem));
}

/** Answers every error with a problem document. Routes throw InvalidInput, or one of Nest's HttpExceptions. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(
    private readonly log: Log,
    private readonly outages: Outages,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    if (reply.raw.headersSent) reply.raw.destroy();
    else if (error instanceof InvalidInput) sendProblem(reply, 400, error.message, error.errors);
    else sendProblem(reply, ...this.explain(error));
  }

  private explain(error: unknown): [status: number, detail: string] {
    const status = error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number }).statusCode;
    if (status === 413) return [status, TOO_LARGE];
    if (status !== undefined && status !== 500) return [status, (error as Error).message];
    if (isOutage(error)) {
      const outage = this.outages.report('answering', 'Postgres', error);
      return [503, (this.outages.isDiskFull() ? DISK_FULL : outage).message];
    }
    this.log.error('A request failed', { error });
    return [500, 'The coordinator failed unexpectedly. Its log has the cause.'];
  }
}
