import { migrations } from '@tailrun/migrations';
import pg from 'pg';
import { DataSource, MigrationExecutor, QueryFailedError, type QueryRunner } from 'typeorm';
import { ExperimentRow } from './entities/experiment';
import { PointRow } from './entities/point';
import { WorkerRow } from './entities/worker';

export interface DatabaseOptions {
  url: string;
  poolSize?: number;
  /** Whether to bring an older schema up to date. An empty database is always set up. */
  upgrade?: boolean;
}

/** The database's schema belongs to another release. */
export class SchemaError extends Error {}

const MIGRATION_LOCK = 7600_001;

/** Connects and migrates. Any number of processes may do so at once. */
export async function openDatabase({ url, poolSize = 10, upgrade = true }: DatabaseOptions): Promise<DataSource> {
  const database = new DataSource({
    type: 'postgres',
    url,
    poolSize,
    applicationName: 'tailrun',
    connectTimeoutMS: 10_000,
    installExtensions: false,
    entities: [ExperimentRow, PointRow, WorkerRow],
    migrations,
    // The pool drops an idle connection that breaks, and the next query opens another.
    poolErrorHandler: () => {},
    extra: { keepAlive: true, keepAliveInitialDelayMillis: 10_000, types: bigintsAsNumbers() },
  });
  await database.initialize();
  try {
    await database.transaction((sql) => migrate(database, sql.queryRunner as QueryRunner, upgrade));
  } catch (error) {
    await database.destroy();
    throw error;
  }
  return database;
}

/** Seeds and counts stay below 2⁵³. */
function bigintsAsNumbers(): pg.CustomTypesConfig {
  const types = new pg.TypeOverrides();
  types.setTypeParser(pg.types.builtins.INT8, Number);
  return types;
}

async function migrate(database: DataSource, runner: QueryRunner, upgrade: boolean): Promise<void> {
  await runner.query('SELECT pg_advisory_xact_lock($1)', [MIGRATION_LOCK]);
  const executor = new MigrationExecutor(database, runner);
  const applied = await executor.getExecutedMigrations();
  const known = new Set<string>(migrations.map((Migration) => new Migration().name));
  const unknown = applied.find(({ name }) => !known.has(name));
  if (unknown) {
    throw new SchemaError(
      `The database was written by a newer tailrun (migration ${unknown.name}). Upgrade tailrun; nothing was changed.`,
    );
  }
  if (applied.length === known.size) return;
  if (applied.length > 0 && !upgrade) {
    throw new SchemaError('The database belongs to an older tailrun. Upgrade the coordinator before its workers.');
  }
  await executor.executePendingMigrations();
}

// Connection, rollback, resources, operator intervention, and a server that is read-only during a failover.
const TRANSIENT_SQLSTATE = /^(08|40|53|57|25006|25P03)/;
const BROKEN_CONNECTION = /connection terminated|timeout exceeded|not queryable|already released|ECONN|EPIPE/i;

/** Whether the same statement may succeed once Postgres is back. */
export function isOutage(error: unknown): boolean {
  const cause: unknown = error instanceof QueryFailedError ? error.driverError : error;
  if (cause instanceof pg.DatabaseError) return TRANSIENT_SQLSTATE.test(cause.code ?? '');
  if (cause instanceof AggregateError) return cause.errors.every(isOutage);
  return cause instanceof Error && ('syscall' in cause || BROKEN_CONNECTION.test(cause.message));
}
