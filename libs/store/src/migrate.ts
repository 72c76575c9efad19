import { migrations } from '@tailrun/migrations';
import type { QueryRunner } from 'typeorm';
import { DISPATCH_LOCK, LOCK_HOLDER_TIMEOUTS, type Sql } from './sql';

/** The database's schema belongs to another release. */
export class SchemaError extends Error {}

const MIGRATION_LOCK = 7600_001;

/** Where the applied migrations are recorded. Every release looks for the usual name, but so do other applications. */
const USUAL_LEDGER = 'migrations';
const OWN_LEDGER = 'tailrun_migrations';

interface Ledger {
  table: string;
  /** Null if the table is still to be made. */
  names: string[] | null;
}

/** Applies the pending migrations within the caller's transaction. With none pending, it only reads. */
export async function migrate(sql: Sql, upgrade: boolean): Promise<void> {
  await sql.query(`SELECT ${LOCK_HOLDER_TIMEOUTS}, pg_advisory_xact_lock($1)`, [MIGRATION_LOCK]);
  const known = migrations.map((Migration) => new Migration());
  const { table, names } = await findLedger(sql, known[0].name);

  // An unknown migration that is older than a known one is of another application, which has come to share the table.
  const latest = Math.max(...known.map(({ name }) => timestampOf(name)));
  const newer = names?.find((name) => timestampOf(name) > latest);
  if (newer) {
    const otherwise =
      table === USUAL_LEDGER
        ? ' If that migration is another application\'s, see "Sharing a database" in docs/cluster.md.'
        : '';
    throw new SchemaError(
      `The database was written by a newer tailrun (migration ${newer}). Upgrade tailrun; nothing was changed.${otherwise}`,
    );
  }
  const pending = known.filter(({ name }) => !names?.includes(name));
  if (pending.length > 0 && pending.length < known.length && !upgrade) {
    throw new SchemaError('The database belongs to an older tailrun. Upgrade the coordinator before its workers.');
  }

  if (!names) {
    await sql.query(`CREATE TABLE ${table} (id serial PRIMARY KEY, timestamp bigint NOT NULL, name varchar NOT NULL)`);
  }
  // An older coordinator's pass locks the same tables in another order, and the two would deadlock.
  if (pending.length > 0) await sql.query('SELECT pg_advisory_xact_lock($1)', [DISPATCH_LOCK]);
  for (const migration of pending) {
    const { name } = migration;
    await migration.up(sql.queryRunner as QueryRunner);
    await sql.query(`INSERT INTO ${table} (timestamp, name) VALUES ($1, $2)`, [timestampOf(name), name]);
  }
}

/** A migration's name ends in the time of its writing, in milliseconds. */
function timestampOf(name: string): number {
  return Number(name.slice(-13));
}

async function findLedger(sql: Sql, firstMigration: string): Promise<Ledger> {
  const tables: { table: string; isReadable: boolean }[] = await sql.query(
    `SELECT relname AS "table", has_table_privilege(c.oid, 'SELECT') AS "isReadable"
     FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = current_schema() AND relname = ANY($1)`,
    [[USUAL_LEDGER, OWN_LEDGER]],
  );
  if (tables.some(({ table }) => table === OWN_LEDGER)) {
    return { table: OWN_LEDGER, names: await readNames(sql, OWN_LEDGER) };
  }
  if (tables.length === 0) return { table: USUAL_LEDGER, names: null };
  const names = tables[0].isReadable ? await readNames(sql, USUAL_LEDGER) : [];
  return names.includes(firstMigration) ? { table: USUAL_LEDGER, names } : { table: OWN_LEDGER, names: null };
}

/** Another application's table may have any columns. */
async function readNames(sql: Sql, table: string): Promise<string[]> {
  const rows: { name: string | null }[] = await sql.query(`SELECT to_jsonb(m.*) ->> 'name' AS name FROM ${table} m`);
  return rows.flatMap(({ name }) => name ?? []);
}
