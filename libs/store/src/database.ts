import { poolConfig } from '@tailrun/postgres';
import pg from 'pg';
import { DataSource } from 'typeorm';
import { ExperimentRow } from './entities/experiment';
import { PointRow } from './entities/point';
import { WorkerRow } from './entities/worker';
import { migrate } from './migrate';
import type { Sql } from './sql';

export interface DatabaseOptions {
  url: string;
  poolSize?: number;
  /** Whether to bring an older schema up to date. An empty database is always set up. */
  upgrade?: boolean;
}

/** Connects and migrates. Any number of processes may do so at once. */
export async function openDatabase({ url, poolSize = 10, upgrade = true }: DatabaseOptions): Promise<DataSource> {
  const database = new DataSource({
    type: 'postgres',
    poolSize,
    installExtensions: false,
    entities: [ExperimentRow, PointRow, WorkerRow],
    // The pool drops an idle connection that breaks, and the next query opens another.
    poolErrorHandler: () => {},
    extra: { ...poolConfig(url), types: bigintsAsNumbers() },
  });
  await database.initialize();
  try {
    await database.transaction((sql) => migrate(sql, upgrade));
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

/** Changes nothing, and fails on a server that takes no writes. */
export const EMPTY_WRITE = 'DELETE FROM backlog WHERE false';

export async function checkWritable(sql: Sql): Promise<void> {
  await sql.query(EMPTY_WRITE);
}
