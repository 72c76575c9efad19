import {
  createPostgresBackend,
  createRedisBackend,
  PostgresConnection,
  setDefaultBackendFactory,
  type BackendFactory,
  type ConnectionOptions,
} from 'bullmq';
import { Redis } from 'ioredis';

export interface QueueOptions {
  databaseUrl: string;
  redisUrl?: string;
  engine: string;
  /** Hears of connection errors, all of which are retried. */
  onError(error: Error): void;
}

export type Transport = 'redis' | 'postgres';

export const KEY_PREFIX = 'tailrun';
const CONNECT_TIMEOUT_MS = 5000;

export function transportOf({ redisUrl }: { redisUrl?: string }): Transport {
  return redisUrl ? 'redis' : 'postgres';
}

/** A queue for each engine version and plug-in module, so that a worker is never offered runs it would get wrong. */
export function queueName(engine: string, plugin: string): string {
  return ['runs', engine, plugin].filter(Boolean).join('-').replaceAll(':', '-');
}

export function connectionOf(
  { databaseUrl, redisUrl }: QueueOptions,
  role: 'producer' | 'consumer',
): ConnectionOptions {
  if (!redisUrl) {
    const pool = {
      connectionString: databaseUrl,
      max: 2,
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      keepAlive: true,
    };
    // The queue is only transport, so its commits need not wait for the disk.
    return { ...pool, options: '-c synchronous_commit=off' } as ConnectionOptions;
  }
  const redis = { url: redisUrl, retryStrategy: () => 500, connectTimeout: CONNECT_TIMEOUT_MS, keepAlive: 10_000 };
  // A producer must hear at once that Redis is down; a consumer waits for it to return.
  return role === 'producer'
    ? { ...redis, enableOfflineQueue: false, commandTimeout: CONNECT_TIMEOUT_MS }
    : { ...redis, maxRetriesPerRequest: null };
}

// @nestjs/bullmq can use only the process-wide factory, so that one picks the backend by the connection.
const backendByConnection: BackendFactory = (name, options, factoryOptions) => {
  const factory = 'connectionString' in options.connection ? createPostgresBackend : createRedisBackend;
  return (factory as BackendFactory)(name, options, factoryOptions);
};

/** Call before any queue is made. Rejects if the backend cannot be reached. */
export async function prepareTransport({
  databaseUrl,
  redisUrl,
}: Pick<QueueOptions, 'databaseUrl' | 'redisUrl'>): Promise<void> {
  setDefaultBackendFactory(backendByConnection);
  await (redisUrl ? pingRedis(redisUrl) : migratePostgresBackend(databaseUrl));
}

async function pingRedis(url: string): Promise<void> {
  const timeouts = { connectTimeout: CONNECT_TIMEOUT_MS, commandTimeout: CONNECT_TIMEOUT_MS };
  const redis = new Redis(url, { ...timeouts, lazyConnect: true, retryStrategy: () => null });
  // The event names the cause, where the rejection says only that the connection is closed.
  let cause: unknown;
  redis.on('error', (error) => (cause ??= error));
  try {
    await redis.connect();
    await redis.ping();
  } catch (error) {
    throw cause ?? error;
  } finally {
    if (redis.status !== 'end') redis.disconnect();
  }
}

async function migratePostgresBackend(connectionString: string): Promise<void> {
  const connection = new PostgresConnection({ connectionString, migrate: true });
  try {
    await connection.waitUntilReady();
  } finally {
    await connection.close();
  }
}
