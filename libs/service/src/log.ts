import { format } from 'node:util';
import type { LoggerService } from '@nestjs/common';
import { pino, type Logger } from 'pino';
import { diagnose, isUnreachable, type Service } from './outages';
import { describeError, Secrets } from './secrets';

type Fields = Record<string, unknown>;

const REPEAT_MS = 10_000;

/** JSON lines on stderr, with every known secret blanked out. */
export class Log {
  private readonly logger: Logger;
  private readonly loggedAt = new Map<string, number>();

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

  /** For failures that are retried many times a second: each kind gets a line every ten seconds. */
  outage(service: Service, error: unknown): void {
    const outage = diagnose(service, error);
    const message = isUnreachable(outage) ? `${service} did not answer; retrying` : outage.message;
    if (this.isDue(message)) this.warn(message, { cause: describeError(error) });
  }

  /** Likewise, for a failure that nobody foresaw. */
  recurringError(message: string, fields: Fields): void {
    if (this.isDue(message)) this.error(message, fields);
  }

  /** The drivers print their warnings as plain text, and again for each connection. From now on they are logged. */
  captureWarnings(): void {
    console.warn = (...words: unknown[]) => {
      const message = format(...words);
      if (this.isDue(message)) this.warn(message);
    };
    process.removeAllListeners('warning').on('warning', ({ message }) => console.warn(message));
  }

  /** Nest narrates its start-up, which is of interest only when debugging. */
  forNest(): LoggerService {
    return {
      log: (message: unknown) => this.debug(String(message)),
      warn: (message: unknown) => this.warn(String(message)),
      error: (error: unknown) => this.error(describeError(error)),
    };
  }

  private isDue(message: string): boolean {
    if (performance.now() - (this.loggedAt.get(message) ?? -Infinity) < REPEAT_MS) return false;
    this.loggedAt.set(message, performance.now());
    return true;
  }
}
