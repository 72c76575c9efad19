import { inOutputOrder, outputNames, pointResultSchema, type NamedRow, type PointResult } from '@tailrun/documents';
import { summarisePoint, type Noise } from '@tailrun/experiment';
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
  // The point's own reference is a bare price, which the summary has with its statistics.
  return pointResultSchema.parse({
    ...summary,
    parameters,
    ...definition,
    reference: summary.reference,
    ...inOrder(summary),
  });
}

function inOrder({ outputs }: PointResult): Pick<PointResult, 'outputs'> {
  return outputs
    ? { outputs: Object.fromEntries(outputNames([{ outputs }]).map((name) => [name, outputs[name]])) }
    : {};
}

/** The names of the outputs in an experiment's summaries, or the first `limit` that are found. */
export async function readOutputNames(sql: Sql, experimentId: string, limit: number): Promise<string[]> {
  const rows: { name: string }[] = await sql.query(
    `SELECT DISTINCT jsonb_object_keys(summary -> 'outputs') AS name FROM summaries WHERE experiment_id = $1 LIMIT $2`,
    [experimentId, limit],
  );
  return inOutputOrder(rows.map(({ name }) => name));
}

/** The swept values and the label of each point, in order. Where a book's cell is blank, the point's own value. */
export async function readSweptValues(sql: Sql, experimentId: string): Promise<NamedRow[]> {
  const rows: { parameters: object; fields: object | null; label: string | null }[] = await sql.query(
    `WITH paths AS MATERIALIZED (
       SELECT DISTINCT json_object_keys(parameters) AS path FROM points WHERE experiment_id = $1
     )
     SELECT parameters, definition ->> 'label' AS label,
            (SELECT json_object_agg(path, value ORDER BY path)
             FROM paths, LATERAL (SELECT definition #> string_to_array(path, '.') AS value) field
             WHERE path LIKE '%.%' AND value IS NOT NULL) AS fields
     FROM points WHERE experiment_id = $1 ORDER BY index`,
    [experimentId],
  );
  return rows.map(({ parameters, fields, label }) => ({
    parameters: { ...parameters, ...fields },
    label: label ?? undefined,
  }));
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

/** For the same range of points, what a total needs to combine their errors. */
export async function readNoise(
  sql: Sql,
  { id, commonRandomNumbers }: { id: string; commonRandomNumbers: boolean },
  from: number,
  count: number,
): Promise<Noise[]> {
  const rows: { key: string; runs: [number, number][] | null }[] = await sql.query(
    `SELECT key, (SELECT json_agg(json_build_array(run, estimate, outputs) ORDER BY run) FROM runs
                  WHERE $4 AND experiment_id = $1 AND point = index AND error IS NULL) AS runs
     FROM points WHERE experiment_id = $1 AND index >= $2::bigint AND index < $2::bigint + $3 ORDER BY index`,
    [id, from, count, commonRandomNumbers],
  );
  return rows.map(({ key, runs }) => (commonRandomNumbers ? { estimates: runs ?? [] } : { key }));
}
