import pg from 'pg';
import type { Sql } from './sql';

export interface WorkerRole {
  name: string;
  password: string;
}

/** All that a worker does to each table. A right covers every column, so only a new table needs a line here. */
const WORKER_RIGHTS = {
  migrations: 'SELECT',
  experiments: 'SELECT',
  points: 'SELECT',
  batches: 'SELECT, UPDATE',
  runs: 'INSERT',
  workers: 'SELECT, INSERT, UPDATE, DELETE',
};

const QUEUE_SCHEMA = 'bullmq';
/** Kept from the workers, so that too many of them cannot lock out the coordinator and the commands beside it. */
const SPARE_CONNECTIONS = 40;

/** Creates or renews a role with just the rights of a worker. Call it in a transaction, after the migrations. */
export async function setUpWorkerRole(sql: Sql, { name, password }: WorkerRole): Promise<void> {
  const [{ exists, hasQueue, maxConnections }]: { exists: boolean; hasQueue: boolean; maxConnections: number }[] =
    await sql.query(
      `SELECT to_regrole($1) IS NOT NULL AS exists, to_regnamespace($2) IS NOT NULL AS "hasQueue",
              current_setting('max_connections')::int AS "maxConnections"`,
      [name, QUEUE_SCHEMA],
    );
  const role = pg.escapeIdentifier(name);
  const queueRights = [
    `GRANT USAGE ON SCHEMA ${QUEUE_SCHEMA} TO ${role}`,
    `GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA ${QUEUE_SCHEMA} TO ${role}`,
    `GRANT USAGE ON ALL SEQUENCES IN SCHEMA ${QUEUE_SCHEMA} TO ${role}`,
  ];
  const statements = [
    `${exists ? 'ALTER' : 'CREATE'} ROLE ${role} LOGIN PASSWORD ${pg.escapeLiteral(password)}
     CONNECTION LIMIT ${maxConnections - SPARE_CONNECTIONS}`,
    `REVOKE ALL ON ALL TABLES IN SCHEMA public FROM ${role}`,
    ...Object.entries(WORKER_RIGHTS).map(([table, rights]) => `GRANT ${rights} ON ${table} TO ${role}`),
    ...(hasQueue ? queueRights : []),
  ];
  await sql.query(statements.join(';\n'));
}
