// A batch's row is its lease and its fence. A worker claims the row, and may store runs only while the row is there
// and has no outcome. Deleting the row therefore takes the batch away from a worker that is dead, frozen or cancelled.
import type { RunResult } from '@tailrun/documents';
import type { Reference } from '@tailrun/experiment';
import type { Point } from '@tailrun/pricing';
import type { RunRange } from './backlog';
import { INSERT_RUNS, runRecords } from './runs';
import { toJson, type Sql } from './sql';
import { LEASE_SECONDS } from './workers';

/** What a worker reports beside the runs themselves. */
export interface BatchOutcome {
  tallies: { point: number; done: number; failed: number; cpuSeconds: number }[];
  references: { point: number; reference: Reference | null }[];
  unfinished: RunRange[];
  /** For how long the batch held a core. */
  busySeconds: number;
}

export interface BatchHeader {
  id: string;
  experimentId: string;
  plugin: string;
  expectedSeconds: number;
  /** Goes ahead of the waiting batches of its priority. */
  overtakes: boolean;
}

export interface Batch extends BatchHeader {
  ranges: RunRange[];
}

export interface ReturnedBatch extends Batch {
  outcome: BatchOutcome | null;
}

export interface ClaimedBatch {
  id: string;
  experimentId: string;
  ranges: RunRange[];
  expectedSeconds: number;
  seed: number;
  commonRandomNumbers: boolean;
  timeoutSeconds: number;
  points: Record<number, { key: string; definition: Point; plugin: string }>;
}

const HEADER = 'id, experiment_id AS "experimentId", plugin, expected_seconds AS "expectedSeconds", overtakes';

export async function insertBatches(sql: Sql, batches: readonly Batch[]): Promise<void> {
  if (batches.length === 0) return;
  await sql.query(
    `INSERT INTO batches (id, experiment_id, plugin, ranges, expected_seconds, overtakes)
     SELECT * FROM json_to_recordset($1)
       AS b(id uuid, "experimentId" uuid, plugin text, ranges jsonb, "expectedSeconds" float8, overtakes boolean)`,
    [toJson(batches)],
  );
}

/** The plug-in sets that have batches out, of one experiment or of any. */
export async function readQueuedPluginSets(sql: Sql, experimentId?: string): Promise<string[]> {
  const rows: { plugin: string }[] = await sql.query(
    'SELECT DISTINCT plugin FROM batches WHERE $1::uuid IS NULL OR experiment_id = $1',
    [experimentId ?? null],
  );
  return rows.map(({ plugin }) => plugin);
}

export function readBatchHeaders(sql: Sql): Promise<BatchHeader[]> {
  return sql.query(`SELECT ${HEADER} FROM batches`);
}

/** Null if the batch is gone or another worker has it. */
export async function claimBatch(sql: Sql, id: string, workerId: string): Promise<ClaimedBatch | null> {
  // A claim need not wait for the disk: if a crash loses it, the batch is sent again and still stored once.
  const [claimed]: ClaimedBatch[] = await sql.query(
    `WITH b AS (
       UPDATE batches SET worker_id = $2, claimed_at = now()
       WHERE id = $1 AND outcome IS NULL AND (worker_id IS NULL OR worker_id = $2)
       RETURNING *, set_config('synchronous_commit', 'off', true)
     )
     SELECT b.id, e.id AS "experimentId", b.ranges, b.expected_seconds AS "expectedSeconds", e.seed,
            e.common_random_numbers AS "commonRandomNumbers", e.timeout_seconds AS "timeoutSeconds",
            (SELECT json_object_agg(index, json_build_object('key', key, 'definition', definition, 'plugin', plugin))
             FROM points
             WHERE experiment_id = e.id
               AND index = ANY(ARRAY(SELECT (r ->> 'point')::int FROM jsonb_array_elements(b.ranges) r))) AS points
     FROM b JOIN experiments e ON e.id = b.experiment_id`,
    [id, workerId],
  );
  return claimed ?? null;
}

/** Stores the runs and the outcome in one durable statement. False if the batch had been taken away or stored. */
export async function storeBatch(
  sql: Sql,
  id: string,
  runs: readonly RunResult[],
  outcome: BatchOutcome,
): Promise<boolean> {
  const stored: unknown[] = await sql.query(
    `WITH batch AS (
       UPDATE batches SET outcome = $3 WHERE id = $1 AND outcome IS NULL RETURNING experiment_id
     ), inserted AS (
       ${INSERT_RUNS} SELECT batch.experiment_id, r.*, false FROM batch, ${runRecords('$2')}
     )
     SELECT 1 FROM batch`,
    [id, toJson(runs), toJson(outcome)],
  );
  return stored.length > 0;
}

const RETURNABLE = {
  all: 'true',
  stored: 'outcome IS NOT NULL',
  idle: '(worker_id IS NULL OR outcome IS NOT NULL)',
  abandoned: `outcome IS NULL AND claimed_at < now() - interval '${LEASE_SECONDS} seconds'
    AND NOT EXISTS (SELECT FROM workers w WHERE w.id = b.worker_id AND b.id = ANY(w.batches)
                    AND w.seen_at > now() - interval '${LEASE_SECONDS} seconds')`,
};

/** Removes and returns batches. The caller holds their experiments' row locks, and must account for their runs. */
export function takeBatches(
  sql: Sql,
  experimentIds: readonly string[],
  which: keyof typeof RETURNABLE,
): Promise<ReturnedBatch[]> {
  return sql.query(
    `WITH taken AS (DELETE FROM batches b WHERE experiment_id = ANY($1) AND ${RETURNABLE[which]} RETURNING *)
     SELECT ${HEADER}, ranges, outcome FROM taken`,
    [experimentIds],
  );
}

/** Returns the batches that no worker has claimed within `seconds` of their last sending, and marks them as sent. */
export function markForResending(sql: Sql, experimentIds: readonly string[], seconds: number): Promise<BatchHeader[]> {
  return sql.query(
    `WITH due AS (
       UPDATE batches SET sent_at = now()
       WHERE experiment_id = ANY($1) AND worker_id IS NULL AND sent_at < now() - make_interval(secs => $2)
       RETURNING *
     )
     SELECT ${HEADER} FROM due`,
    [experimentIds, seconds],
  );
}
