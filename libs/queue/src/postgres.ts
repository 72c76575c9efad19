import { poolConfig, schemaNamedIn } from '@tailrun/postgres';
import {
  assertSchemaCompatibility,
  createPostgresBackend,
  DEFAULT_SCHEMA,
  LATEST_SCHEMA_VERSION,
  runMigrations,
  SchemaMigrationRequiredError,
  type BackendFactory,
} from 'bullmq';
import pg from 'pg';

/** One listens for jobs. */
export const POOL_SIZE = 3;

/** BullMQ's tables have a schema of their own. The queue is only transport, so its commits need not wait for the disk. */
const SETTINGS = { search_path: DEFAULT_SCHEMA, synchronous_commit: 'off' };

/** BullMQ's backend on a pool of ours, since its own would neither pin settings nor notice a failover. */
export function postgresBackend(url: string): BackendFactory {
  return (name, options, factoryOptions) => {
    const pool = new pg.Pool({ ...poolConfig(url, SETTINGS), max: POOL_SIZE });
    const backend = (createPostgresBackend as BackendFactory)(
      name,
      { ...options, connection: pool } as never,
      factoryOptions,
    );
    backend.once('close', () => void pool.end());
    backend.extendLocks = (ids, tokens, ms) => extendOneByOne(backend, ids, tokens, ms);
    return backend;
  };
}

/**
 * Gives the jobs whose locks are lost. BullMQ renews all of a worker's in one statement, which deadlocks with its own
 * check for stalled jobs. Until Postgres ends such a deadlock, a second later, none of the locked jobs can finish.
 */
async function extendOneByOne(
  backend: ReturnType<BackendFactory>,
  ids: string[],
  tokens: string[],
  ms: number,
): Promise<string[]> {
  const lost: string[] = [];
  for (const [index, id] of ids.entries()) if (!(await backend.extendLock(id, tokens[index], ms))) lost.push(id);
  return lost;
}

/** Clusters that share a database, each in the schema that its URL names, must not take each other's jobs. */
export function namespaceOf(url: string): string {
  const schema = schemaNamedIn(url) ?? 'public';
  return schema === 'public' ? '' : schema;
}

/** Only reads, unless the tables are missing or old, so that a role that may create nothing can use them. */
export async function preparePostgresQueue(url: string): Promise<void> {
  const pool = new pg.Pool(poolConfig(url)).on('error', () => {});
  const client = await pool.connect();
  // BullMQ's rollback on a broken connection would hide what broke it.
  let cause: unknown;
  client.on('error', (error) => (cause ??= error));
  try {
    const version = await assertSchemaCompatibility(client).catch((error: unknown) => {
      if (error instanceof SchemaMigrationRequiredError) return 0;
      throw error;
    });
    if (version < LATEST_SCHEMA_VERSION) await runMigrations(client);
  } catch (error) {
    throw cause ?? error;
  } finally {
    client.release();
    await pool.end();
  }
}
