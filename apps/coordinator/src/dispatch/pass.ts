import { isActive } from '@tailrun/documents';
import { ENGINE_VERSION } from '@tailrun/pricing';
import type { BatchJob, Transport } from '@tailrun/queue';
import {
  beginDispatch,
  lockExperimentsInPlay,
  markFinished,
  markForResending,
  markRunning,
  readBacklogStates,
  takeBatches,
  type BatchHeader,
  type Experiment,
  type ReturnedBatch,
  type Sql,
} from '@tailrun/store';
import { Capacity } from '../capacity';
import { isOfOlderEngine } from '../engines';
import { reuseStoredRuns } from './reuse';
import { schedule } from './schedule';
import { recover, settle } from './settle';
import { catchUp } from './summaries';
import { takeOver } from './take-over';

/** A job that no worker has claimed in this time may have been lost with the queue. */
const RESEND_SECONDS = 4;

export interface PassOptions {
  transport: Transport;
  /** Whether to look for batches that were lost with a worker or with the queue. */
  sweep: boolean;
}

export interface PassReport {
  /** To be sent once the transaction has committed. */
  jobs: BatchJob[];
  settled: ReturnedBatch[];
  abandoned: ReturnedBatch[];
  /** Runs that have failed because too many workers vanished with them. */
  runsGivenUp: number;
  finished: { id: string; status: string }[];
  /** More can be done at once, without waiting for a worker. */
  hasMore: boolean;
}

/**
 * One transaction of dispatching: count what has come back, copy what is already known, and cut new batches.
 * All its state is in Postgres, so any coordinator may make the next. Null if another is making one now.
 */
export async function dispatchPass(sql: Sql, { transport, sweep }: PassOptions): Promise<PassReport | null> {
  if (!(await beginDispatch(sql))) return null;
  let experiments = await lockExperimentsInPlay(sql, ENGINE_VERSION);

  const stored = await takeBatches(sql, idsOf(experiments), 'stored');
  const abandoned = sweep ? await takeBatches(sql, idsOf(experiments), 'abandoned') : [];
  let runsGivenUp = 0;
  for (const experiment of experiments) {
    const isOwn = (batch: BatchHeader): boolean => batch.experimentId === experiment.id;
    if (experiment.summariesLag) await catchUp(sql, experiment);
    await settle(sql, experiment, stored.filter(isOwn));
    runsGivenUp += await recover(sql, experiment, abandoned.filter(isOwn));
  }
  // Until this engine has a worker, an older coordinator and its workers may as well go on with their experiments.
  const capacity = await Capacity.read(sql, transport);
  const older = capacity.coresFor('') > 0 ? experiments.filter(isActive).find(isOfOlderEngine) : undefined;
  const settled = older ? [...stored, ...(await takeOver(sql, older))] : stored;
  // Settling has changed their pace and the work left.
  if (stored.length > 0 || older) experiments = await lockExperimentsInPlay(sql, ENGINE_VERSION);

  const active = experiments.filter((experiment) => isActive(experiment) && !isOfOlderEngine(experiment));
  const backlogs = await readBacklogStates(sql, idsOf(active));
  const canReuse = new Set(backlogs.filter(({ reusable }) => reusable).map(({ experimentId }) => experimentId));
  // The smallest first, so that a short copy does not wait for a long one.
  const reusing = active
    .filter(({ id }) => canReuse.has(id))
    .sort((a, b) => a.total - a.done - (b.total - b.done))
    .at(0);
  if (reusing) await reuseStoredRuns(sql, reusing);

  const batches = await schedule(sql, active, backlogs, capacity);
  const hasWork = (experiment: Experiment): boolean =>
    experiment === reusing || batches.some(({ experimentId }) => experimentId === experiment.id);
  await markRunning(sql, idsOf(active.filter((experiment) => experiment.status === 'queued' && hasWork(experiment))));
  const finished = await markFinished(sql, idsOf(experiments.filter(isActive)));

  const unclaimed = sweep ? await markForResending(sql, idsOf(active), RESEND_SECONDS) : [];
  const priorities = new Map(active.map(({ id, priority }) => [id, priority]));
  const jobs = [...unclaimed, ...batches].map((batch) => ({
    ...batch,
    priority: priorities.get(batch.experimentId) ?? 0,
  }));
  const hasMore = reusing !== undefined || older !== undefined || experiments.some(({ summariesLag }) => summariesLag);
  return { jobs, settled, abandoned, runsGivenUp, finished, hasMore };
}

function idsOf(experiments: readonly Experiment[]): string[] {
  return experiments.map(({ id }) => id);
}
