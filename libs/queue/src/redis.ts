import { isIP } from 'node:net';
import type { Redis, RedisOptions } from 'ioredis';

export const KEY_PREFIX = 'tailrun';

const CONNECT_TIMEOUT_MS = 5000;
const RECONNECT_MS = 500;
/** Longer than any command blocks, so a connection that owes an answer for this long is dead. */
const SILENCE_MS = 6000;

/** What a primary answers once it has been demoted. Within a script, older servers put other words first. */
const DEMOTED = /\b(READONLY|MASTERDOWN)\b/;
const CLUSTERED = /\b(CROSSSLOT|MOVED|CLUSTERDOWN)\b/;

export function redisOptions(url: string, role: 'producer' | 'consumer'): RedisOptions {
  const options: RedisOptions = {
    ...tlsOptions(url),
    connectTimeout: CONNECT_TIMEOUT_MS,
    keepAlive: 10_000,
    socketTimeout: SILENCE_MS,
    retryStrategy: () => RECONNECT_MS,
    // A new connection finds the new primary, once the address has moved.
    reconnectOnError: ({ message }) => DEMOTED.test(message),
  };
  // A producer must hear at once that Redis is down; a consumer waits for it to return.
  return role === 'producer'
    ? { ...options, enableOfflineQueue: false, commandTimeout: CONNECT_TIMEOUT_MS }
    : { ...options, maxRetriesPerRequest: null };
}

/** Providers route by the server name in the handshake, which ioredis does not send of itself. */
function tlsOptions(url: string): RedisOptions {
  if (!URL.canParse(url)) return {};
  const { protocol, hostname } = new URL(url);
  if (protocol !== 'rediss:') return {};
  return { tls: isIP(hostname.replace(/^\[|\]$/g, '')) ? {} : { servername: hostname } };
}

/** Whether Redis refuses writes for want of memory, or because it cannot save to its disk. */
export function isRedisFull(error: unknown): boolean {
  return error instanceof Error && error.name === 'ReplyError' && /\b(OOM|MISCONF)\b/.test(error.message);
}

/** Rejects if Redis cannot be reached, or cannot carry the queue. */
export async function checkRedis(url: string): Promise<void> {
  // On demand, as BullMQ loads it, so that a queue on Postgres does not wait for it.
  const { default: Client } = await import('ioredis');
  const redis = new Client(url, {
    ...redisOptions(url, 'producer'),
    lazyConnect: true,
    retryStrategy: () => null,
  });
  // The event names the cause, where the rejection says only that the connection is closed.
  let cause: unknown;
  redis.on('error', (error) => (cause ??= error));
  try {
    await redis.connect().catch((error: unknown) => Promise.reject(cause ?? error));
    await checkDatabase(redis, url);
    await refuseCluster(redis);
  } finally {
    if (redis.status !== 'end') redis.disconnect();
  }
}

/** Where it cannot select a database, ioredis stays in database 0, and would take the jobs of the cluster there. */
async function checkDatabase(redis: Redis, url: string): Promise<void> {
  const { db } = redis.options;
  const advice = 'End the URL in the number of a database that this cluster has to itself, such as /0';
  if (Number.isNaN(db) && !/\/\/$/.test(url)) throw new Error(`its databases have numbers, not names. ${advice}.`);
  if (!db) return;
  await redis.select(db).catch(({ message }: Error) => {
    throw new Error(`database ${db} cannot be selected (${message}). ${advice}.`);
  });
}

/** Tried rather than asked, since a provider's proxy may hide the cluster behind it. */
async function refuseCluster(redis: Redis): Promise<void> {
  await redis.eval('return 1', 2, `${KEY_PREFIX}:a`, `${KEY_PREFIX}:b`).catch((error: Error) => {
    if (!CLUSTERED.test(error.message)) throw error;
    throw new Error(
      'it is a Redis Cluster, which tailrun does not support. Use a Redis with cluster mode off, ' +
        'or unset TAILRUN_REDIS_URL to keep the queue on Postgres.',
    );
  });
}
