import type { RunResult } from '@tailrun/documents';
import type { Reference, RunOutcome } from '@tailrun/experiment';
import type { RunRange } from './backlog';
import { toJson, type Sql } from './sql';

const VALUE_COLUMNS = `seed, estimate, std_error, interval_low, interval_high, discretisation_bias, probability,
  path_steps, cpu_seconds, worker, diagnostics, warnings, error, engine, outputs, processor`;

export const INSERT_RUNS = `INSERT INTO runs (experiment_id, point, run, ${VALUE_COLUMNS}, reused)`;

/** A JSON array of runs as the relation `r`, with the columns between `experiment_id` and `reused`. */
export function runRecords(parameter: string): string {
  return `(
    SELECT point, run, seed, estimate, "stdError", "interval"[1] AS low, "interval"[2] AS high, "discretisationBias",
           probability, "pathSteps", "cpuSeconds", worker, diagnostics, warnings, error, engine, outputs, processor
    FROM json_to_recordset(${parameter}) AS record(
      point int, run int, seed bigint, estimate float8, "stdError" float8, "interval" float8[],
      "discretisationBias" float8, probability float8, "pathSteps" float8, "cpuSeconds" float8, worker text,
      diagnostics json, warnings json, error text, engine text, outputs json, processor text)
  ) r`;
}

const OUTCOME_COLUMNS = `estimate, std_error AS "stdError",
  CASE WHEN interval_low IS NOT NULL THEN json_build_array(interval_low, interval_high) END AS "interval",
  discretisation_bias AS "discretisationBias", probability, path_steps AS "pathSteps", cpu_seconds AS "cpuSeconds",
  warnings, error, engine, outputs, processor`;

export interface RunPosition {
  point: number;
  run: number;
}

/** Runs in order of point and run, from just after `after`; only those of `point` if it is given. */
export async function readRuns(
  sql: Sql,
  experimentId: string,
  { point, after, limit }: { point?: number; after?: RunPosition; limit: number },
): Promise<RunResult[]> {
  const rows: (Omit<RunResult, 'outputs'> & Pick<RunOutcome, 'outputs'>)[] = await sql.query(
    `SELECT point, run, seed, ${OUTCOME_COLUMNS}, worker, diagnostics FROM runs
     WHERE experiment_id = $1 AND (point, run) > ($2, $3) AND ($4::int IS NULL OR point = $4)
     ORDER BY point, run LIMIT $5`,
    [experimentId, after?.point ?? -1, after?.run ?? -1, point ?? null, limit],
  );
  return rows.map(({ outputs, ...run }) => (outputs ? { ...run, outputs } : run));
}

/** Runs `from` to `to` − 1 of some points, in order. Their diagnostics are large, and no summary reads them. */
export function readOutcomes(
  sql: Sql,
  experimentId: string,
  points: readonly number[],
  { from, to }: Pick<RunRange, 'from' | 'to'>,
): Promise<(RunOutcome & { point: number })[]> {
  return sql.query(
    `SELECT point, ${OUTCOME_COLUMNS}, reused FROM runs
     WHERE experiment_id = $1 AND point = ANY($2) AND run >= $3 AND run < $4 ORDER BY point, run`,
    [experimentId, points, from, to],
  );
}

export async function insertRuns(sql: Sql, experimentId: string, runs: readonly RunResult[]): Promise<void> {
  if (runs.length === 0) return;
  await sql.query(`${INSERT_RUNS} SELECT $1, r.*, false FROM ${runRecords('$2')}`, [experimentId, toJson(runs)]);
}

export function takeFailedRuns(sql: Sql, experimentId: string): Promise<RunPosition[]> {
  return sql.query(
    `WITH taken AS (
       DELETE FROM runs
       WHERE experiment_id = $1 AND error IS NOT NULL
         AND point = ANY(ARRAY(SELECT index FROM points WHERE experiment_id = $1 AND failed > 0))
       RETURNING point, run
     )
     SELECT * FROM taken ORDER BY point, run`,
    [experimentId],
  );
}

export interface CopiedRange extends RunRange {
  /** The indexes that were copied, in order. */
  copied: number[];
  /** The donor's reference price, if it had looked for one. */
  donor: { reference: Reference | null } | null;
}

/**
 * How many runs of engine $3 the point `donor` has from the start of the range `r`. Its tally says so, unless the range
 * starts among runs that it stored before an upgrade.
 */
const RUNS_ON_OFFER = `CASE
  WHEN (SELECT engine FROM runs WHERE experiment_id = donor.experiment_id AND point = donor.index
        AND run >= r."from" AND error IS NULL ORDER BY run LIMIT 1) <> $3
  THEN (SELECT count(*) FROM runs WHERE experiment_id = donor.experiment_id AND point = donor.index
        AND run >= r."from" AND run < r."to" AND error IS NULL AND engine = $3)
  ELSE donor.done - greatest(r."from", 0) END`;

/**
 * Copies what it can of each range from the fullest other point with the same reuse key. Failures are left behind, and
 * so are the runs of other engines.
 */
export function copyRuns(
  sql: Sql,
  { id, engine }: { id: string; engine: string },
  ranges: readonly RunRange[],
): Promise<CopiedRange[]> {
  return sql.query(
    `WITH wanted AS MATERIALIZED (
       SELECT r.*, donor.experiment_id AS donor_id, donor.index AS donor_point, donor.reference, donor.reference_known
       FROM json_to_recordset($2) AS r(point int, "from" int, "to" int, faults int, losses int)
       LEFT JOIN LATERAL (
         SELECT * FROM points donor
         WHERE reuse_key = (SELECT reuse_key FROM points WHERE experiment_id = $1 AND index = r.point)
           AND experiment_id <> $1
         ORDER BY ${RUNS_ON_OFFER} DESC LIMIT 1
       ) donor ON true
     ), found AS MATERIALIZED (
       SELECT w.point, w."from", stored.* FROM wanted w, LATERAL (
         SELECT run, ${VALUE_COLUMNS} FROM runs
         WHERE experiment_id = w.donor_id AND point = w.donor_point AND run >= w."from" AND run < w."to"
           AND error IS NULL AND engine = $3 OFFSET 0
       ) stored
     ), inserted AS (
       ${INSERT_RUNS} SELECT $1, point, run, ${VALUE_COLUMNS}, true FROM found
     )
     SELECT point, "from", "to", faults, losses, coalesce(copied, '{}') AS copied,
            CASE WHEN reference_known THEN json_build_object('reference', reference) END AS donor
     FROM wanted
     LEFT JOIN (SELECT point, "from", array_agg(run ORDER BY run) AS copied FROM found GROUP BY point, "from") runs
       USING (point, "from")`,
    [id, toJson(ranges), engine],
  );
}
