import type { Activity } from '@tailrun/documents';
import { WorkerRow } from './entities/worker';
import { LOCK_HOLDER_TIMEOUTS, toJson, type Sql } from './sql';

/** A worker that has been silent for this long is taken for dead, and its batches go to others. */
export const LEASE_SECONDS = 10;

export type Heartbeat = Omit<WorkerRow, 'seenAt'>;

/** Renews the worker's lease, and returns those of its batches that have been taken away. */
export async function recordHeartbeat(sql: Sql, heartbeat: Heartbeat): Promise<string[]> {
  const revoked: { id: string }[] = await sql.query(
    `WITH beat AS (
       INSERT INTO workers (id, host, cores, busy_cores, engine, transport, plugins, batches, runs_done, draining,
                            trouble, processor, activity, started_at, seen_at)
       SELECT *, now() FROM json_to_record($1) AS w(
         id text, host text, cores int, "busyCores" int, engine text, transport text, plugins jsonb, batches uuid[],
         "runsDone" bigint, draining boolean, trouble text, processor text, activity json, "startedAt" timestamptz)
       ON CONFLICT (id) DO UPDATE SET (busy_cores, batches, activity, runs_done, draining, trouble, seen_at) =
         (excluded.busy_cores, excluded.batches, excluded.activity, excluded.runs_done, excluded.draining,
          excluded.trouble, now())
     )
     SELECT held AS id FROM unnest($2::uuid[]) held WHERE (SELECT true FROM batches WHERE id = held) IS NULL`,
    [toJson(heartbeat), heartbeat.batches],
  );
  return revoked.map((batch) => batch.id);
}

const ADMISSION_LOCK = 7600_003;

/** Makes workers that start together take turns, until the transaction ends. Gives the role's limit of connections. */
export async function lockAdmission(sql: Sql): Promise<number> {
  const [{ limit }] = await sql.query(
    `SELECT ${LOCK_HOLDER_TIMEOUTS}, pg_advisory_xact_lock($1), rolconnlimit AS "limit"
     FROM pg_roles WHERE rolname = current_user`,
    [ADMISSION_LOCK],
  );
  return limit < 0 ? Infinity : limit;
}

export async function removeWorker(sql: Sql, id: string): Promise<void> {
  await sql.delete(WorkerRow, { id });
}

const LIVE = `seen_at > now() - interval '${LEASE_SECONDS} seconds'`;
/** A worker that stops removes its row, so one that stays is of a lost worker. It is kept to show what a night brought. */
const RECENT = `seen_at > now() - interval '1 day'`;

export async function removeSilentWorkers(sql: Sql): Promise<void> {
  await sql.query(`DELETE FROM workers WHERE NOT ${RECENT}`);
}

export interface ListedWorker extends Omit<WorkerRow, 'batches' | 'activity'> {
  isLost: boolean;
  activity: Activity[];
}

/** The live workers in order of id, and with `lost` those that were lost lately too. */
export function readWorkers(
  sql: Sql,
  { after, limit, lost }: { after: string; limit: number; lost: boolean },
): Promise<ListedWorker[]> {
  return sql.query(
    `SELECT id, host, processor, cores, busy_cores AS "busyCores", engine, transport, plugins, runs_done AS "runsDone",
            draining, trouble, started_at AS "startedAt", seen_at AS "seenAt", NOT ${LIVE} AS "isLost",
            (SELECT coalesce(json_agg(json_build_object(
                      'experiment', json_build_object('id', e.id, 'name', e.name),
                      'cores', a.cores, 'point', a.point, 'run', a.run, 'seconds', a.seconds) ORDER BY e.serial), '[]')
             FROM json_to_recordset(activity) AS a("experimentId" uuid, cores int, point int, run int, seconds float8)
             JOIN experiments e ON e.id = a."experimentId") AS activity
     FROM workers WHERE ${lost ? RECENT : LIVE} AND id > $1 ORDER BY id LIMIT $2`,
    [after, limit],
  );
}

export type WorkerChange = Pick<WorkerRow, 'id' | 'host' | 'seenAt' | 'activity'> & { isLost: boolean };

/** The workers that have been lost, or have come back, since any coordinator last asked. */
export function takeWorkerChanges(sql: Sql): Promise<WorkerChange[]> {
  // Behind a pooler a heartbeat is a transaction, and a worker that freezes in it holds its row.
  return sql.query(
    `WITH changed AS (
       UPDATE workers SET reported_lost = NOT reported_lost
       WHERE id = ANY(ARRAY(SELECT id FROM workers WHERE reported_lost = (${LIVE}) FOR UPDATE SKIP LOCKED))
       RETURNING id, host, seen_at AS "seenAt", activity, reported_lost AS "isLost"
     )
     SELECT * FROM changed`,
  );
}

/** Live workers that are alike in what they can take. */
export interface WorkerGroup extends Pick<
  WorkerRow,
  'engine' | 'transport' | 'plugins' | 'draining' | 'trouble' | 'cores' | 'busyCores'
> {
  workers: number;
}

export function readWorkerGroups(sql: Sql): Promise<WorkerGroup[]> {
  return sql.query(
    `SELECT engine, transport, plugins, draining, trouble,
            count(*) AS workers, sum(cores) AS cores, sum(busy_cores) AS "busyCores"
     FROM workers WHERE ${LIVE} GROUP BY engine, transport, plugins, draining, trouble`,
  );
}
