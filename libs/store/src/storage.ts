import type { Storage } from '@tailrun/documents';
import type { Sql } from './sql';

/** The tables that grow with the history. */
const TABLES = ['runs', 'summaries', 'point_search', 'points', 'backlog', 'experiments'];

/** Beyond the rows that are sampled: index entries, free room in pages, and a point's row of `point_search`. */
const OVERHEAD_BYTES = { perRun: 60, perPoint: 1300 };
const POINTS_SAMPLED = 8;

export async function readStorage(sql: Sql): Promise<Storage> {
  const [storage] = await sql.query(
    `SELECT count(*) AS experiments, coalesce(sum(done + failed), 0)::bigint AS runs,
            (SELECT sum(pg_total_relation_size(name))::bigint FROM unnest($1::regclass[]) name) AS bytes
     FROM experiments`,
    [TABLES],
  );
  return storage;
}

/** About how much disk each experiment takes, by id. It goes by the rows of a few points, so its cost is constant. */
export async function estimateBytes(sql: Sql, ids: readonly string[]): Promise<Map<string, number>> {
  // The step is odd, so that it does not keep to one of two or four alternating estimators.
  const rows: { id: string; bytes: number }[] = await sql.query(
    `SELECT id, (pg_column_size(spec) + point_count * (point_bytes + $3) + (done + failed) * (run_bytes + $2))::bigint AS bytes
     FROM experiments e, LATERAL (
       SELECT avg((SELECT pg_column_size(p.*) FROM points p WHERE experiment_id = e.id AND index = i))
              + coalesce(avg((SELECT pg_column_size(summary) FROM summaries WHERE experiment_id = e.id AND point = i)), 0)
                AS point_bytes,
              coalesce(avg((SELECT pg_column_size(r.*) FROM runs r WHERE experiment_id = e.id AND point = i AND run = 0)), 0)
                AS run_bytes
       FROM generate_series(0, point_count - 1, (point_count / $4) | 1) i
     ) sample
     WHERE id = ANY($1)`,
    [ids, OVERHEAD_BYTES.perRun, OVERHEAD_BYTES.perPoint, POINTS_SAMPLED],
  );
  return new Map(rows.map(({ id, bytes }) => [id, bytes]));
}

/**
 * Lets new rows take the room of deleted ones. Autovacuum would, but the embedded database is seldom up long enough.
 * `rewrite` gives the room back to the file system instead, and keeps everyone out of each table while it is copied.
 */
export async function vacuumHistory(sql: Sql, { rewrite }: { rewrite: boolean }): Promise<void> {
  await sql.query(`VACUUM (SKIP_LOCKED, ${rewrite ? 'FULL' : 'TRUNCATE false'}) ${TABLES.join()}`);
}
