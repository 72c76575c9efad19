// The changes of an experiment's status. The caller holds its row lock.
import type { Sql } from './sql';

const STOP_CLOCK = `running_since = NULL,
  wall_seconds = CASE WHEN running_since IS NULL THEN wall_seconds
                      ELSE coalesce(wall_seconds, 0) + extract(epoch FROM clock_timestamp() - running_since) END`;

/** Queues it level with the best served of its peers, so that it neither owes nor is owed their past. */
export async function markQueued(sql: Sql, id: string): Promise<void> {
  await sql.query(
    `UPDATE experiments e SET status = 'queued', served_seconds = (
       SELECT coalesce(max(served_seconds), 0) FROM experiments peer
       WHERE peer.status IN ('queued', 'running') AND peer.priority = e.priority)
     WHERE id = $1`,
    [id],
  );
}

export async function markRunning(sql: Sql, ids: readonly string[]): Promise<void> {
  if (ids.length === 0) return;
  await sql.query(
    `UPDATE experiments SET status = 'running', running_since = now(), work_done = 0
     WHERE id = ANY($1) AND status = 'queued'`,
    [ids],
  );
}

export async function markStopped(sql: Sql, id: string, status: 'paused' | 'cancelled'): Promise<void> {
  await sql.query(`UPDATE experiments SET status = $2, ${STOP_CLOCK} WHERE id = $1`, [id, status]);
}

/** Ends those of the experiments that have nothing left to do, and returns them. */
export function markFinished(sql: Sql, ids: readonly string[]): Promise<{ id: string; status: string }[]> {
  return sql.query(
    `WITH finished AS (
       UPDATE experiments e SET status = CASE WHEN failed > 0 THEN 'failed' ELSE 'completed' END, ${STOP_CLOCK}
       WHERE id = ANY($1) AND status IN ('queued', 'running') AND done + failed = total AND NOT summaries_lag
         AND NOT EXISTS (SELECT FROM backlog WHERE experiment_id = e.id)
         AND NOT EXISTS (SELECT FROM batches WHERE experiment_id = e.id)
       RETURNING id, status
     )
     SELECT * FROM finished`,
    [ids],
  );
}
