import { randomUUID } from 'node:crypto';
import {
  insertBatches,
  readBatchHeaders,
  type BacklogState,
  type Batch,
  type BatchHeader,
  type Experiment,
  type Sql,
} from '@tailrun/store';
import type { Capacity } from '../capacity';
import { BacklogCursor } from './backlog-cursor';
import { cutBatch } from './batch-cutter';
import { nextTurn, type Contender } from './fair-share';

/** One batch at work on each core, and two waiting to cover the time between passes. */
const BATCHES_PER_CORE = 3;
const BATCH_SECONDS = 0.8;
const SHORTEST_BATCH_SECONDS = 0.02;
/** On a cluster so large that it would return more than this, batches are made longer instead. */
const MAX_BATCHES_PER_SECOND = 200;

interface Entrant extends Contender {
  experiment: Experiment;
  backlog: BacklogCursor;
}

/** Moves runs from the backlogs into new batches, until each queue's window is full. */
export async function schedule(
  sql: Sql,
  experiments: readonly Experiment[],
  backlogs: readonly BacklogState[],
  capacity: Capacity,
): Promise<Batch[]> {
  const queues = [...new Set(backlogs.flatMap(({ plugins }) => plugins))].filter((hash) => capacity.coresFor(hash) > 0);
  if (queues.length === 0) return [];

  const out = new Map<string, BatchHeader[]>(experiments.map(({ id }) => [id, []]));
  for (const batch of await readBatchHeaders(sql)) out.get(batch.experimentId)?.push(batch);

  const batches: Batch[] = [];
  for (const plugin of queues) {
    const waiting = new Set(backlogs.filter(({ plugins }) => plugins.includes(plugin)).map((b) => b.experimentId));
    const entrants = experiments.map((experiment) => ({
      ...standing(experiment, out.get(experiment.id) ?? [], plugin),
      hasBacklog: waiting.has(experiment.id),
      experiment,
      backlog: new BacklogCursor(sql, experiment.id, plugin),
    }));
    for (const batch of await fillWindow(entrants, plugin, capacity.coresFor(plugin))) {
      out.get(batch.experimentId)?.push(batch);
      batches.push(batch);
    }
    for (const { backlog } of entrants) await backlog.commit();
  }
  await insertBatches(sql, batches);
  return batches;
}

function standing(experiment: Experiment, out: readonly BatchHeader[], plugin: string): Omit<Contender, 'hasBacklog'> {
  const batches = out.filter((batch) => batch.plugin === plugin).length;
  return {
    priority: experiment.priority,
    servedSeconds: out.reduce((seconds, batch) => seconds + batch.expectedSeconds, experiment.servedSeconds),
    isNew: experiment.status === 'queued',
    batches,
    batchesElsewhere: out.length - batches,
  };
}

async function fillWindow(entrants: readonly Entrant[], plugin: string, cores: number): Promise<Batch[]> {
  const window = BATCHES_PER_CORE * cores;
  const batches: Batch[] = [];
  for (let turn = nextTurn(entrants, window); turn; turn = nextTurn(entrants, window)) {
    const { contender: entrant, overtakes } = turn;
    const { backlog, experiment } = entrant;
    const cut = await cutBatch(backlog, experiment, { seconds: batchSeconds(experiment, cores), cores });
    if (!cut) {
      entrant.hasBacklog = false;
      continue;
    }
    batches.push({ id: randomUUID(), experimentId: experiment.id, plugin, overtakes, ...cut });
    entrant.batches++;
    entrant.servedSeconds += cut.expectedSeconds;
    entrant.isNew = false;
  }
  return batches;
}

/** Near the end, what is left is spread over the whole window, so that the cores finish together. */
function batchSeconds({ workLeft, pace }: Experiment, cores: number): number {
  const usual = Math.max(BATCH_SECONDS, cores / MAX_BATCHES_PER_SECOND);
  const evenShare = (workLeft * (pace ?? 1)) / (BATCHES_PER_CORE * cores);
  return Math.max(SHORTEST_BATCH_SECONDS, Math.min(usual, evenShare));
}
