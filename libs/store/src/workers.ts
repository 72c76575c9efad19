import { WorkerRow } from './entities/worker';
import { toJson, type Sql } from './sql';

/** A worker that has been silent for this long is taken for dead, and its batches go to others. */
export const LEASE_SECONDS = 10;

export type Heartbeat = Omit<WorkerRow, 'seenAt'>;

/** Renews the worker's lease, and returns those of its batches that have been taken away. */
export async function recordHeartbeat(sql: Sql, heartbeat: Heartbeat): Promise<string[]> {
  const revoked: { id: string }[] = await sql.query(
    `WITH beat AS (
       INSERT INTO workers (id, host, cores, busy_cores, engine, transport, plugins, batches, runs_done, draining,
                            trouble, started_at, seen_at)
       SELECT *, now() FROM json_to_record($1) AS w(
         id text, host text, cores int, "busyCores" int, engine text, transport text, plugins jsonb, batches uuid[],
         "runsDone" bigint, draining boolean, trouble text, "startedAt" timestamptz)
       ON CONFLICT (id) DO UPDATE SET (busy_cores, batches, runs_done, draining, trouble, seen_at) =
         (excluded.busy_cores, excluded.batches, excluded.runs_done, excluded.draining, excluded.trouble, now())
     )
     SELECT held AS id FROM unnest($2::uuid[]) held WHERE (SELECT true FROM batches WHERE id = held) IS NULL`,
    [toJson(heartbeat), heartbeat.batches],
  );
  return revoked.map((batch) => batch.id);
}

export async function removeWorker(sql: Sql, id: string): Promise<void> {
  await sql.delete(WorkerRow, { id });
}

export async function removeSilentWorkers(sql: Sql): Promise<void> {
  await sql.query(`DELETE FROM workers WHERE seen_at < now() - interval '1 hour'`);
}

const LIVE = `seen_at > now() - interval '${LEASE_SECONDS} seconds'`;

export function readLiveWorkers(sql: Sql, after: string, limit: number): Promise<WorkerRow[]> {
  return sql
    .createQueryBuilder(WorkerRow, 'worker')
    .where(`${LIVE} AND id > :after`, { after })
    .orderBy('id')
    .limit(limit)
    .getMany();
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
