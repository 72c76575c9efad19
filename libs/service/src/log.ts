import type { LoggerService } from '@nestjs/common';
import { pino, type Logger } from 'pino';
import { describeError, Secrets } from './secrets';

type Fields = Record<string, unknown>;

const OUTAGE_REPEAT_MS = 10_000;

/** JSON lines on stderr, with every known secret blanked out. */
export class Log {
  private readonly logger: Logger;
  private readonly outageLoggedAt = new Map<string, number>();

  constructor(
    role: string,
    level: string,
    readonly secrets: Secrets,
  ) {
    this.logger = pino(
      {
        name: role,
        level,
        timestamp: pino.stdTimeFunctions.isoTime,
        formatters: { level: (label) => ({ level: label }) },
        // An error's other properties may hold a connection's settings or a statement's parameters.
        serializers: { error: (error: unknown) => (error instanceof Error ? error.stack : String(error)) },
      },
      { write: (line) => process.stderr.write(secrets.blank(line)) },
    );
  }

  debug(message: string, fields: Fields = {}): void {
    this.logger.debug(fields, message);
  }

  info(message: string, fields: Fields = {}): void {
    this.logger.info(fields, message);
  }

  warn(message: string, fields: Fields = {}): void {
    this.logger.warn(fields, message);
  }

  error(message: string, fields: Fields = {}): void {
    this.logger.error(fields, message);
  }

  /** For failures that are retried many times a second: each service gets a line every ten seconds. */
  outage(service: string, error: unknown): void {
    if (Date.now() - (this.outageLoggedAt.get(service) ?? 0) < OUTAGE_REPEAT_MS) return;
    this.outageLoggedAt.set(service, Date.now());
    this.warn(`${service} did not answer; retrying`, { cause: describeError(error) });
  }

  /** Nest narrates its start-up, which is of interest only when debugging. */
  forNest(): LoggerService {
    return {
      log: (message: unknown) => this.debug(String(message)),
      warn: (message: unknown) => this.warn(String(message)),
      error: (error: unknown) => this.error(describeError(error)),
    };
  }
}
