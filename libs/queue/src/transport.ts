import { setTimeout as sleep } from 'node:timers/promises';
import { createRedisBackend, setDefaultBackendFactory, type BackendFactory, type ConnectionOptions } from 'bullmq';
import { namespaceOf, POOL_SIZE, postgresBackend, preparePostgresQueue } from './postgres';
import { checkRedis, KEY_PREFIX, redisOptions } from './redis';

export interface QueueOptions {
  databaseUrl: string;
  redisUrl?: string;
  engine: string;
  /** Hears of connection errors, all of which are retried. */
  onError(error: Error): void;
}

export type Transport = 'redis' | 'postgres';

const RETRY_MS = 500;

export function transportOf({ redisUrl }: { redisUrl?: string }): Transport {
  return redisUrl ? 'redis' : 'postgres';
}

/** The most connections to Postgres that a worker holds for one queue. */
export function queueConnections(transport: string): number {
  return transport === 'postgres' ? POOL_SIZE : 0;
}

/** A queue for each engine version and set of plug-in files, so that a worker is never offered runs it would get wrong. */
export function queueName({ databaseUrl, redisUrl, engine }: QueueOptions, plugin: string): string {
  const namespace = redisUrl ? '' : namespaceOf(databaseUrl);
  return [namespace, 'runs', engine, plugin].filter(Boolean).join('-').replaceAll(':', '-');
}

export function connectionOf(
  { databaseUrl, redisUrl }: QueueOptions,
  role: 'producer' | 'consumer',
): { connection: ConnectionOptions; prefix?: string } {
  return redisUrl
    ? { connection: { url: redisUrl, ...redisOptions(redisUrl, role) } as ConnectionOptions, prefix: KEY_PREFIX }
    : { connection: { connectionString: databaseUrl } as ConnectionOptions };
}

// @nestjs/bullmq can use only the process-wide factory, so that one picks the backend by the connection.
const backendByConnection: BackendFactory = (name, options, factoryOptions) => {
  const { connectionString } = options.connection as { connectionString?: string };
  const factory = connectionString ? postgresBackend(connectionString) : (createRedisBackend as BackendFactory);
  const backend = factory(name, options, factoryOptions);
  // A worker asks for its next job again at once after any error but a refused connection.
  backend.moveToActive = pausingOnFailure(backend.moveToActive.bind(backend));
  backend.waitForJob = pausingOnFailure(backend.waitForJob.bind(backend));
  return backend;
};

function pausingOnFailure<Args extends unknown[], Result>(
  call: (...args: Args) => Promise<Result>,
): (...args: Args) => Promise<Result> {
  return (...args) =>
    call(...args).catch(async (error: unknown) => {
      await sleep(RETRY_MS);
      throw error;
    });
}

/** Call before any queue is made. Rejects if the backend cannot be reached, or cannot carry the queue. */
export async function prepareTransport({
  databaseUrl,
  redisUrl,
}: Pick<QueueOptions, 'databaseUrl' | 'redisUrl'>): Promise<void> {
  setDefaultBackendFactory(backendByConnection);
  await (redisUrl ? checkRedis(redisUrl) : preparePostgresQueue(databaseUrl));
}
