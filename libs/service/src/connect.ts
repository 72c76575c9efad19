import { InvalidInput } from '@tailrun/experiment';
import { prepareTransport } from '@tailrun/queue';
import { openDatabase, SchemaError, type DatabaseOptions } from '@tailrun/store';
import type { DataSource } from 'typeorm';
import type { Log } from './log';
import { postgresRemedy, redisRemedy } from './remedies';
import { describeError } from './secrets';

export interface ServiceUrls {
  databaseUrl: string;
  /** Without it, BullMQ runs on Postgres. */
  redisUrl?: string;
}

/** A service cannot be used. The message is for the user, and holds no secret. */
export class ServiceError extends Error {
  override readonly name = 'ServiceError';
}

/** Opens the database and readies the queue's backend. Outages after this are ridden out. */
export async function connect(urls: ServiceUrls, log: Log, options: Omit<DatabaseOptions, 'url'>): Promise<DataSource> {
  const { databaseUrl, redisUrl } = urls;
  checkUrl('TAILRUN_DATABASE_URL', databaseUrl, ['postgres:', 'postgresql:']);
  if (redisUrl) checkUrl('TAILRUN_REDIS_URL', redisUrl, ['redis:', 'rediss:']);
  log.captureWarnings();

  const failure = (service: 'Postgres' | 'Redis', url: string, error: unknown): ServiceError => {
    if (error instanceof SchemaError) return new ServiceError(error.message);
    const remedy = service === 'Postgres' ? postgresRemedy(error) : redisRemedy(error);
    const message = `Cannot use ${service} at ${hostOf(url)}: ${describeError(error)}`;
    return new ServiceError(log.secrets.blank(remedy ? `${message}\n${remedy}` : message));
  };
  const database = await openDatabase({ url: databaseUrl, ...options }).catch((error: unknown) => {
    throw failure('Postgres', databaseUrl, error);
  });
  await prepareTransport(urls).catch(async (error: unknown) => {
    await database.destroy();
    throw redisUrl ? failure('Redis', redisUrl, error) : failure('Postgres', databaseUrl, error);
  });
  return database;
}

/** Postgres's URLs may leave the host out, to mean a socket, which the URL standard does not allow after a user. */
function parseUrl(url: string): URL | null {
  const withHost = url.replace('@/', '@localhost/');
  return URL.canParse(withHost) ? new URL(withHost) : null;
}

function hostOf(url: string): string {
  return parseUrl(url)?.host || 'localhost';
}

function checkUrl(field: string, url: string, protocols: string[]): void {
  if (protocols.includes(parseUrl(url)?.protocol ?? '')) return;
  const message = `Write a URL like ${protocols[0]}//user:password@host:port, with special characters percent-encoded.`;
  throw new InvalidInput([{ field, message }]);
}
