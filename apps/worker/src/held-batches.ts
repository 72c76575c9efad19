import type { Task } from '@tailrun/compute';
import { groupBy } from '@tailrun/documents';
import type { WorkerActivity } from '@tailrun/store';

/** A batch that this worker has claimed, and not yet stored. */
export interface HeldBatch {
  experimentId: string;
  stop: AbortController;
  /** What its core is computing, and since when by `performance.now()`. */
  current?: { task: Task; since: number };
}

/** For each experiment, the cores that are on it and the oldest of their runs, which is the one that may be stuck. */
export function activityOf(held: Iterable<HeldBatch>): WorkerActivity[] {
  const computing = [...held].flatMap(({ experimentId, current }) => (current ? { experimentId, ...current } : []));
  computing.sort((a, b) => a.since - b.since);
  return groupBy(computing, ({ experimentId }) => experimentId).map((cores) => {
    const [{ experimentId, task, since }] = cores;
    return { experimentId, cores: cores.length, ...task, seconds: Math.round(performance.now() - since) / 1000 };
  });
}
