import { EMPTY_WRITE } from './database';
import { ExperimentRow } from './entities/experiment';
import type { Experiment } from './experiments';
import { DISPATCH_LOCK, LOCK_HOLDER_TIMEOUTS, type Sql } from './sql';

const UNSETTLED = `status IN ('queued', 'running') OR summaries_lag`;
/** Paused experiments too may have batches out. */
const IN_PLAY = `id IN (SELECT id FROM experiments WHERE ${UNSETTLED} UNION SELECT experiment_id FROM batches)`;

export interface DispatchProbe {
  inPlay: boolean;
  /** Whether a stored batch waits to be counted. */
  stored: boolean;
  /** Of the batches that are out. */
  shortestSeconds: number | null;
  postgresJustStarted: boolean;
}

/** A cheap look at whether a pass of the dispatcher would find anything. */
export async function probeDispatch(sql: Sql): Promise<DispatchProbe> {
  // The write finds out a demoted primary, which would otherwise go on saying that there is nothing to do.
  const [probe] = await sql.query(
    `WITH writable AS (${EMPTY_WRITE})
     SELECT count(*) > 0 OR EXISTS (SELECT FROM experiments WHERE ${UNSETTLED}) AS "inPlay",
            count(outcome) > 0 AS stored, min(expected_seconds) AS "shortestSeconds",
            pg_postmaster_start_time() > now() - interval '1 second' AS "postgresJustStarted"
     FROM batches`,
  );
  return probe;
}

/** Makes this transaction the only one that dispatches, or returns false if another coordinator's is. */
export async function beginDispatch(sql: Sql): Promise<boolean> {
  // The commit need not wait for the disk: a pass that a crash loses is simply made again, and any worker's later
  // commit flushes it first.
  const [{ locked }] = await sql.query(
    `SELECT pg_try_advisory_xact_lock($1) AS locked, ${LOCK_HOLDER_TIMEOUTS},
            set_config('synchronous_commit', 'off', true), set_config('jit', 'off', true)`,
    [DISPATCH_LOCK],
  );
  return locked;
}

/**
 * Locks the experiments in play, of this engine or an older one, oldest first. Those that a command is changing wait for
 * the next pass.
 */
export function lockExperimentsInPlay(sql: Sql, engine: string): Promise<Experiment[]> {
  return sql
    .createQueryBuilder(ExperimentRow, 'experiment')
    .where(`CAST(engine AS int) <= :engine AND ${IN_PLAY}`, { engine })
    .orderBy('serial')
    .setLock('for_no_key_update')
    .setOnLocked('skip_locked')
    .getMany();
}

/** Charges core time to an experiment, and moves its pace halfway to what those seconds show. */
export async function chargeExperiment(sql: Sql, id: string, seconds: number, work: number): Promise<void> {
  await sql.query(
    `UPDATE experiments SET served_seconds = served_seconds + $2, pace = coalesce((pace + $3) / 2, $3, pace)
     WHERE id = $1`,
    [id, seconds, work > 0 ? seconds / work : null],
  );
}

export interface Load {
  status: string;
  experiments: number;
  runsLeft: number;
  secondsLeft: number;
}

/** What is left of the unfinished experiments of this engine or an older one, by status. */
export function readLoad(sql: Sql, engine: string): Promise<Load[]> {
  return sql.query(
    `SELECT status, count(*) AS experiments, sum(total - done - failed)::float8 AS "runsLeft",
            sum(greatest(work_left, 0) * coalesce(pace, 1)) AS "secondsLeft"
     FROM experiments WHERE engine::int <= $1 AND status IN ('queued', 'running', 'paused') GROUP BY status`,
    [engine],
  );
}

/** Autovacuum comes once a minute at best, by when these small tables would be mostly dead rows. */
export async function vacuumBusyTables(sql: Sql): Promise<void> {
  await sql.query('VACUUM (SKIP_LOCKED, TRUNCATE false) batches, backlog');
}

export async function hasActiveExperiments(sql: Sql): Promise<boolean> {
  return (await sql.query(`SELECT FROM experiments WHERE status IN ('queued', 'running') LIMIT 1`)).length > 0;
}
