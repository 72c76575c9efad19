import type { ComparedPoint } from '@tailrun/experiment';
import type { Sql } from '../sql';

export type StoredSample = Pick<ComparedPoint, 'sample'>;

/** For each point of an experiment, in index order, what a comparison reads of the runs that gave an estimate. */
export async function readSamples(sql: Sql, experimentId: string): Promise<StoredSample[]> {
  return sql.query(
    `SELECT (
       SELECT json_build_object(
         'seeds', coalesce(json_agg(seed), '[]'),
         'estimates', coalesce(json_agg(estimate), '[]'),
         'cpuSeconds', coalesce(json_agg(cpu_seconds), '[]'),
         'outputs', CASE WHEN count(outputs) > 0 THEN json_agg(outputs) END)
       FROM (SELECT * FROM runs WHERE experiment_id = $1 AND point = points.index AND error IS NULL ORDER BY run) runs
     ) AS sample
     FROM points WHERE experiment_id = $1 ORDER BY index`,
    [experimentId],
  );
}
