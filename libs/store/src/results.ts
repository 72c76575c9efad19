import { pointResultSchema, type PointResult } from '@tailrun/documents';
import type { Point } from '@tailrun/pricing';
import type { Sql } from './sql';

/** A row of `summaries` joined to its row of `points`. */
export interface SummaryRow {
  summary: PointResult;
  parameters: Record<string, unknown>;
  definition: Point;
}

/** `jsonb` sorts keys. The schema puts the document's back in order, and the point's own columns the user's. */
export function pointResultOf({ summary, parameters, definition }: SummaryRow): PointResult {
  return pointResultSchema.parse({ ...summary, parameters, ...definition });
}

/** The results of points `from` to `from + count − 1`, as far as there are any. */
export async function readPointResults(
  sql: Sql,
  experimentId: string,
  from: number,
  count: number,
): Promise<PointResult[]> {
  const rows: SummaryRow[] = await sql.query(
    `SELECT s.summary, p.parameters, p.definition
     FROM summaries s,
          LATERAL (SELECT * FROM points WHERE experiment_id = $1 AND index = s.point LIMIT 1) p
     WHERE s.experiment_id = $1 AND s.point >= $2::bigint AND s.point < $2::bigint + $3 ORDER BY s.point`,
    [experimentId, from, count],
  );
  return rows.map(pointResultOf);
}
