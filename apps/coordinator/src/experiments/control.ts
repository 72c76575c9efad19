import { ConflictException, Inject, Injectable } from '@nestjs/common';
import { hasEnded, type Status } from '@tailrun/documents';
import { applyEdit, firstWave, InvalidInput, LIMITS, type Edit, type RunsSpec } from '@tailrun/experiment';
import {
  addToBacklog,
  changeCounts,
  deleteExperiment,
  lockExperiment,
  markQueued,
  markStopped,
  readSpec,
  readTargets,
  runRange,
  saveLabels,
  saveRunsSpec,
  takeBatches,
  takeFailedRuns,
  type Experiment,
  type ReturnedBatch,
  type RunPosition,
  type RunRange,
  type Sql,
} from '@tailrun/store';
import { Log } from '@tailrun/service';
import { DataSource } from 'typeorm';
import { chunks } from '../dispatch/chunks';
import { Dispatcher } from '../dispatch/dispatcher';
import { settle } from '../dispatch/settle';
import { addRuns, catchUp, reviewPoints } from '../dispatch/summaries';
import { newerEngine, refuseNewerEngine } from '../engines';
import { noSuchExperiment } from '../http/experiment-param';
import { Metrics } from '../operations/metrics';

const RANGES_AT_ONCE = 500;

/** The commands. Each is one transaction, and one that finds its work already done succeeds. */
@Injectable()
export class Control {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Dispatcher) private readonly dispatcher: Dispatcher,
    @Inject(Metrics) private readonly metrics: Metrics,
    @Inject(Log) private readonly log: Log,
  ) {}

  /** Batches in progress finish, so no work is thrown away. */
  pause(id: string): Promise<void> {
    return this.command('pause', id, async (sql, experiment) => {
      refuseIf(experiment, ['completed', 'failed', 'cancelled'], 'there is nothing to pause');
      return stop(sql, experiment, 'paused');
    });
  }

  /** Runs in progress are stopped. What is stored stays, and `resume` goes on from there. */
  cancel(id: string): Promise<void> {
    return this.command('cancel', id, async (sql, experiment) => {
      refuseIf(experiment, ['completed', 'failed'], 'there is nothing to cancel');
      return stop(sql, experiment, 'cancelled');
    });
  }

  resume(id: string): Promise<void> {
    return this.command('resume', id, async (sql, experiment) => {
      refuseNewerEngine(experiment);
      refuseIf(experiment, ['completed'], 'there is nothing to resume. `extend` adds runs');
      refuseIf(experiment, ['failed'], 'there is nothing to resume. `retry` repeats its failed runs');
      if (['paused', 'cancelled'].includes(experiment.status)) await markQueued(sql, id);
    });
  }

  /** Failed runs are computed again, with their own seeds. */
  retry(id: string): Promise<void> {
    return this.command('retry', id, async (sql, experiment) => {
      refuseNewerEngine(experiment);
      refuseIf(experiment, ['completed'], 'no run has failed');
      const failed = await takeFailedRuns(sql, id);
      for (const ranges of chunks(rangesOf(failed), RANGES_AT_ONCE)) {
        const changes = ranges.map(({ point, from, to }) => ({ point, failed: from - to }));
        await changeCounts(sql, id, changes);
        await addToBacklog(sql, id, ranges, { reuse: !experiment.fresh });
      }
      const points = failed.map(({ point }) => point);
      await reviewPoints(sql, experiment, points, { always: true });
      await requeueIfEnded(sql, experiment);
    });
  }

  extend(id: string, count: number): Promise<void> {
    return this.command('extend', id, async (sql, experiment) => {
      refuseNewerEngine(experiment);
      const runs = raisedTo(experiment, count);
      const short = (await readTargets(sql, id)).filter(({ target }) => target < count);
      const ranges = short.map(({ point, target }) => runRange(point, target, count));
      await saveRunsSpec(sql, id, runs);
      await addRuns(sql, experiment, ranges);
      if (ranges.length > 0) await requeueIfEnded(sql, experiment);
    });
  }

  edit(id: string, edit: Edit): Promise<void> {
    return this.command('edit', id, async (sql, { name, tags }) => {
      await saveLabels(sql, id, applyEdit({ name, tags, spec: await readSpec(sql, id) }, edit));
    });
  }

  /** False if it had already gone, or may not go. */
  async delete(id: string, mayGo: (experiment: Experiment) => boolean = () => true): Promise<boolean> {
    const batches = await this.database.transaction(async (sql) => {
      const experiment = await lockExperiment(sql, id);
      if (!experiment || !mayGo(experiment)) return null;
      const taken = await takeBatches(sql, [id], 'all');
      await deleteExperiment(sql, id);
      return taken;
    });
    if (batches) this.conclude('delete', id, batches);
    return batches !== null;
  }

  /** `act` returns the batches that it has taken off the table, if any. */
  private async command(
    name: string,
    id: string,
    act: (sql: Sql, experiment: Experiment) => Promise<ReturnedBatch[]> | Promise<void>,
  ): Promise<void> {
    const batches = await this.database.transaction(async (sql) => {
      const experiment = await lockExperiment(sql, id);
      if (!experiment) throw noSuchExperiment(id);
      return (await act(sql, experiment)) ?? [];
    });
    this.conclude(name, id, batches);
  }

  private conclude(name: string, id: string, batches: readonly ReturnedBatch[]): void {
    this.metrics.recordBatches(batches);
    this.log.info('Command done', { command: name, experiment: id });
    this.dispatcher.wake();
  }
}

function refuseIf({ status }: Experiment, statuses: Status[], consequence: string): void {
  if (statuses.includes(status))
    throw new ConflictException(`The experiment's status is ${status}, so ${consequence}.`);
}

async function stop(sql: Sql, experiment: Experiment, status: 'paused' | 'cancelled'): Promise<ReturnedBatch[]> {
  // No dispatcher here would collect the batches of a newer engine.
  const recalled = status === 'cancelled' || newerEngine(experiment) ? 'all' : 'idle';
  const batches = await takeBatches(sql, [experiment.id], recalled);
  await settle(sql, experiment, batches);
  await catchUp(sql, { ...experiment, status });
  await markStopped(sql, experiment.id, status);
  return batches;
}

/** A paused experiment stays paused. */
async function requeueIfEnded(sql: Sql, { id, status }: Experiment): Promise<void> {
  if (hasEnded(status)) await markQueued(sql, id);
}

function raisedTo({ runs, pointCount }: Experiment, count: number): RunsSpec {
  const refuse = (message: string): never => {
    throw new InvalidInput([{ field: 'runs', message }]);
  };
  if (count < firstWave(runs)) refuse(`Each point already has ${firstWave(runs)} runs or more. Give the new total.`);
  if (count * pointCount > LIMITS.runs) {
    refuse(`${pointCount} points of ${count} runs are more than the limit of ${LIMITS.runs} runs.`);
  }
  return typeof runs === 'number' ? count : { ...runs, min: count, max: Math.max(runs.max, count) };
}

/** Joins neighbours among runs that are in order. */
function rangesOf(runs: readonly RunPosition[]): RunRange[] {
  const ranges: RunRange[] = [];
  for (const { point, run } of runs) {
    const last = ranges.at(-1);
    if (last?.point === point && last.to === run) last.to++;
    else ranges.push(runRange(point, run, run + 1));
  }
  return ranges;
}
