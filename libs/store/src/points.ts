import type { PointResult } from '@tailrun/documents';
import type { Reference } from '@tailrun/experiment';
import { In } from 'typeorm';
import { PointRow } from './entities/point';
import { toJson, type Sql } from './sql';

export type NewPoint = Pick<
  PointRow,
  'index' | 'parameters' | 'definition' | 'key' | 'reuseKey' | 'plugin' | 'roughSeconds' | 'target'
>;

export async function insertPoints(sql: Sql, experimentId: string, points: readonly NewPoint[]): Promise<void> {
  await sql.query(
    `INSERT INTO points (experiment_id, index, parameters, definition, key, reuse_key, plugin, rough_seconds, target)
     SELECT $1, p.* FROM json_to_recordset($2) AS p(
       index int, parameters json, definition json, key text, "reuseKey" text, plugin text,
       "roughSeconds" float8, target int)`,
    [experimentId, toJson(points)],
  );
}

/** Amounts to add to a point's counts. */
export interface PointChange {
  point: number;
  target?: number;
  done?: number;
  failed?: number;
  reused?: number;
  cpuSeconds?: number;
}

/**
 * Changes the counts of points, and their experiment's with them. A point may be named several times.
 * Returns the work of the runs that ended.
 */
export async function changeCounts(sql: Sql, experimentId: string, changes: readonly PointChange[]): Promise<number> {
  if (changes.length === 0) return 0;
  // `= ANY` repeats the join's condition, so that stale statistics cannot lead to a scan of the whole experiment.
  const [{ work }] = await sql.query(
    `WITH change AS (
       SELECT point, coalesce(sum(target), 0) AS target, coalesce(sum(done), 0) AS done,
              coalesce(sum(failed), 0) AS failed, coalesce(sum(reused), 0) AS reused,
              coalesce(sum("cpuSeconds"), 0) AS cpu_seconds
       FROM json_to_recordset($2) AS c(point int, target int, done int, failed int, reused int, "cpuSeconds" float8)
       GROUP BY point
     ), changed AS (
       UPDATE points p
       SET target = p.target + c.target, done = p.done + c.done, failed = p.failed + c.failed,
           reused = p.reused + c.reused, cpu_seconds = p.cpu_seconds + c.cpu_seconds
       FROM change c WHERE p.experiment_id = $1 AND p.index = ANY($3) AND p.index = c.point
       RETURNING c.*, p.rough_seconds
     ), sums AS (
       SELECT sum(target) AS target, sum(done) AS done, sum(failed) AS failed,
              sum((target - done - failed) * rough_seconds) AS work_added,
              sum(greatest(done + failed - reused, 0) * rough_seconds) AS work
       FROM changed
     ), totals AS (
       UPDATE experiments e
       SET total = total + s.target, done = e.done + s.done, failed = e.failed + s.failed,
           work_left = work_left + s.work_added, work_done = work_done + s.work
       FROM sums s WHERE id = $1
     )
     SELECT work FROM sums`,
    [experimentId, toJson(changes), changes.map((change) => change.point)],
  );
  return work;
}

export async function saveReferences(
  sql: Sql,
  experimentId: string,
  references: readonly { point: number; reference: Reference | null }[],
): Promise<void> {
  if (references.length === 0) return;
  const byPoint = Object.fromEntries(references.map(({ point, reference }) => [point, reference]));
  await sql.query(
    `UPDATE points SET reference_known = true, reference = nullif($2::jsonb -> index::text, 'null')
     WHERE experiment_id = $1 AND index = ANY($3)`,
    [experimentId, toJson(byPoint), Object.keys(byPoint)],
  );
}

/** The points keep their reference prices, but no longer hand them on, since another engine worked them out. */
export async function changeReuseKeys(sql: Sql, experimentId: string, keys: Record<number, string>): Promise<void> {
  await sql.query(
    `UPDATE points SET reuse_key = $2::jsonb ->> index::text, reference_known = false
     WHERE experiment_id = $1 AND index = ANY($3)`,
    [experimentId, toJson(keys), Object.keys(keys)],
  );
}

export function findPoints(sql: Sql, experimentId: string, indexes: readonly number[]): Promise<PointRow[]> {
  return sql.find(PointRow, { where: { experimentId, index: In(indexes) }, order: { index: 'ASC' } });
}

export function readTargets(sql: Sql, experimentId: string): Promise<{ point: number; target: number }[]> {
  return sql.query('SELECT index AS point, target FROM points WHERE experiment_id = $1 ORDER BY index', [experimentId]);
}

/** Some points whose summary lags behind their runs, or only those whose summary has been put off. */
export async function readStalePoints(
  sql: Sql,
  experimentId: string,
  { onlyPutOff, limit }: { onlyPutOff: boolean; limit: number },
): Promise<number[]> {
  const rows: { index: number }[] = await sql.query(
    `SELECT index FROM points
     WHERE experiment_id = $1 AND summarised <> done + failed AND (summarised = -1 OR NOT $2) LIMIT $3`,
    [experimentId, onlyPutOff, limit],
  );
  return rows.map((row) => row.index);
}

export async function putOffSummaries(sql: Sql, experimentId: string, indexes: readonly number[]): Promise<void> {
  if (indexes.length === 0) return;
  await sql.query('UPDATE points SET summarised = -1 WHERE experiment_id = $1 AND index = ANY($2)', [
    experimentId,
    indexes,
  ]);
  await saveSummariesLag(sql, experimentId, true);
}

export async function saveSummariesLag(sql: Sql, experimentId: string, lag: boolean): Promise<void> {
  await sql.query('UPDATE experiments SET summaries_lag = $2 WHERE id = $1', [experimentId, lag]);
}

export async function saveSummaries(sql: Sql, experimentId: string, summaries: readonly PointResult[]): Promise<void> {
  await sql.query(
    `INSERT INTO summaries (experiment_id, point, summary)
     SELECT $1, (summary ->> 'index')::int, summary FROM jsonb_array_elements($2) summary
     ON CONFLICT (experiment_id, point) DO UPDATE SET summary = excluded.summary`,
    [experimentId, toJson(summaries)],
  );
}

export async function markSummarised(sql: Sql, experimentId: string, indexes: readonly number[]): Promise<void> {
  await sql.query('UPDATE points SET summarised = done + failed WHERE experiment_id = $1 AND index = ANY($2)', [
    experimentId,
    indexes,
  ]);
}
