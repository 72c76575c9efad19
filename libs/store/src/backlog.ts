// Every wanted run is in exactly one of three tables: `backlog`, then `batches`, then `runs`.
// Only the holder of the experiment's row lock changes its backlog.
import { toJson, type Sql } from './sql';

/** The point's reference price is worked out like a run, under this index. */
export const REFERENCE_RUN = -1;

/** Runs `from` to `to` − 1 of one point. */
export interface RunRange {
  point: number;
  from: number;
  to: number;
  /** How often the run has crashed its compute process or timed out. */
  faults: number;
  /** How often a worker has vanished while holding these runs. */
  losses: number;
}

export interface BacklogEntry extends RunRange {
  roughSeconds: number;
  /** CPU seconds per run at this point, if any has been computed. */
  measuredSeconds: number | null;
}

export function runRange(point: number, from: number, to: number): RunRange {
  return { point, from, to, faults: 0, losses: 0 };
}

const RANGE_COLUMNS = 'b.point, b.from_run AS "from", b.to_run AS "to", b.faults, b.losses';

/** Whether another experiment than $1 may hold runs of the point `p`, from the run `from` on. */
function hasDonor(from: string): string {
  return `(SELECT true FROM points donor
           WHERE donor.reuse_key = p.reuse_key AND donor.experiment_id <> $1
             AND donor.done > 0 AND donor.target > ${from} LIMIT 1) IS NOT NULL`;
}

/** With `reuse`, ranges that another experiment may already hold are marked to be copied rather than computed. */
export async function addToBacklog(
  sql: Sql,
  experimentId: string,
  ranges: readonly RunRange[],
  { reuse }: { reuse: boolean },
): Promise<void> {
  if (ranges.length === 0) return;
  // The subqueries have a LIMIT to keep them index look-ups: statistics are stale just after a large submission.
  await sql.query(
    `INSERT INTO backlog (experiment_id, plugin, point, from_run, to_run, faults, losses, reusable)
     SELECT $1, p.plugin, r.point, r."from", r."to", r.faults, r.losses, $3 AND ${hasDonor('r."from"')}
     FROM json_to_recordset($2) AS r(point int, "from" int, "to" int, faults int, losses int),
          LATERAL (SELECT plugin, reuse_key FROM points WHERE experiment_id = $1 AND index = r.point LIMIT 1) p`,
    [experimentId, toJson(ranges), reuse],
  );
}

/** Decides anew which ranges are to be copied, after the reuse keys have changed. */
export async function markReusable(sql: Sql, experimentId: string): Promise<void> {
  await sql.query(
    `UPDATE backlog b
     SET reusable = (SELECT ${hasDonor('b.from_run')} FROM points p WHERE experiment_id = $1 AND index = b.point)
     WHERE experiment_id = $1`,
    [experimentId],
  );
}

/** The ranges to compute, in order of their first run and then of point, that follow `after`. */
export function readBacklog(
  sql: Sql,
  experimentId: string,
  plugin: string,
  after: RunRange | undefined,
  limit: number,
): Promise<BacklogEntry[]> {
  return sql.query(
    `SELECT ${RANGE_COLUMNS}, p.rough_seconds AS "roughSeconds",
            p.cpu_seconds / nullif(p.done - p.reused, 0) AS "measuredSeconds"
     FROM backlog b,
          LATERAL (SELECT * FROM points WHERE experiment_id = $1 AND index = b.point LIMIT 1) p
     WHERE b.experiment_id = $1 AND b.plugin = $2 AND NOT b.reusable AND (b.from_run, b.point) > ($3, $4)
     ORDER BY b.from_run, b.point LIMIT $5`,
    [experimentId, plugin, after?.from ?? REFERENCE_RUN, after?.point ?? -1, limit],
  );
}

/** Removes the ranges to compute up to and including `last`. */
export async function removeBacklogThrough(
  sql: Sql,
  experimentId: string,
  plugin: string,
  last: RunRange,
): Promise<void> {
  await sql.query(
    `DELETE FROM backlog
     WHERE experiment_id = $1 AND plugin = $2 AND NOT reusable AND (from_run, point) <= ($3, $4)`,
    [experimentId, plugin, last.from, last.point],
  );
}

/** Removes and returns the first ranges marked for reuse: at least one, and about `runLimit` runs. */
export function takeReusable(sql: Sql, experimentId: string, runLimit: number): Promise<RunRange[]> {
  return sql.query(
    `WITH head AS (
       SELECT point, from_run, sum(to_run - from_run) OVER (ORDER BY point, from_run) - (to_run - from_run) AS before
       FROM (SELECT * FROM backlog WHERE experiment_id = $1 AND reusable ORDER BY point, from_run LIMIT 500) first
     ), last AS (
       SELECT point, from_run FROM head WHERE before < $2 ORDER BY point DESC, from_run DESC LIMIT 1
     ), taken AS (
       DELETE FROM backlog
       WHERE experiment_id = $1 AND reusable AND (point, from_run) <= ((SELECT point FROM last), (SELECT from_run FROM last))
       RETURNING *
     )
     SELECT ${RANGE_COLUMNS} FROM taken b ORDER BY b.point, b.from_run`,
    [experimentId, runLimit],
  );
}

export interface BacklogState {
  experimentId: string;
  /** Whether some runs wait to be copied. */
  reusable: boolean;
  /** The plug-in sets, with '' for none, under which runs wait. */
  plugins: string[];
}

export function readBacklogStates(sql: Sql, experimentIds: readonly string[]): Promise<BacklogState[]> {
  return sql.query(
    `SELECT e.id AS "experimentId",
            (SELECT true FROM backlog WHERE experiment_id = e.id AND reusable LIMIT 1) IS NOT NULL AS reusable,
            -- Each next value is one look-up in the primary key, where DISTINCT would read the whole backlog.
            ARRAY(WITH RECURSIVE sets(plugin) AS (
                    SELECT min(plugin) FROM backlog WHERE experiment_id = e.id
                    UNION ALL
                    SELECT (SELECT min(plugin) FROM backlog WHERE experiment_id = e.id AND plugin > sets.plugin)
                    FROM sets WHERE plugin IS NOT NULL)
                  SELECT plugin FROM sets WHERE plugin IS NOT NULL) AS plugins
     FROM experiments e WHERE e.id = ANY($1)`,
    [experimentIds],
  );
}
