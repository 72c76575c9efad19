import { reuseKey } from '@tailrun/experiment';
import { canonicalExtras, ENGINE_VERSION } from '@tailrun/pricing';
import {
  changeReuseKeys,
  findPoints,
  markReusable,
  saveEngine,
  takeBatches,
  type Experiment,
  type ReturnedBatch,
  type Sql,
} from '@tailrun/store';
import { chunks } from './chunks';
import { settle } from './settle';

const POINTS_AT_ONCE = 1000;

/**
 * Moves an older engine's experiment to this one, and leaves its stored runs as they are. An older coordinator that is
 * still running then neither dispatches it nor finds its points to copy from, so it never meets a run of this engine.
 * Returns the batches that it has settled.
 */
export async function takeOver(sql: Sql, experiment: Experiment): Promise<ReturnedBatch[]> {
  const { id, pointCount, fresh } = experiment;
  // Unclaimed batches wait in the older engine's queue. Those that its workers hold may still be stored.
  const batches = await takeBatches(sql, [id], 'idle');
  await settle(sql, experiment, batches);

  for (const indexes of chunks([...Array(pointCount).keys()], POINTS_AT_ONCE)) {
    const keys: Record<number, string> = {};
    for (const { index, key, definition } of await findPoints(sql, id, indexes)) {
      keys[index] = reuseKey(ENGINE_VERSION, { key, extras: canonicalExtras(definition) }, experiment);
    }
    await changeReuseKeys(sql, id, keys);
  }
  if (!fresh) await markReusable(sql, id);
  await saveEngine(sql, id, ENGINE_VERSION);
  return batches;
}
