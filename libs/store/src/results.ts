import { pointResultSchema, type PointResult } from '@tailrun/documents';
import { summarisePoint } from '@tailrun/experiment';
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
  const rows: (Omit<SummaryRow, 'summary'> & { index: number; summary: PointResult | null })[] = await sql.query(
    `SELECT index, parameters, definition,
            (SELECT summary FROM summaries WHERE experiment_id = $1 AND point = index)
     FROM points WHERE experiment_id = $1 AND index >= $2::bigint AND index < $2::bigint + $3 ORDER BY index`,
    [experimentId, from, count],
  );
  // A point has no summary until its first run ends, which keeps a large submission quick.
  return rows.map(({ index, parameters, definition, summary }) =>
    summary
      ? pointResultOf({ summary, parameters, definition })
      : summarisePoint({ index, parameters, point: definition }, []),
  );
}
