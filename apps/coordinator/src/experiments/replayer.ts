import { ConflictException, Inject, Injectable, NotFoundException, ServiceUnavailableException } from '@nestjs/common';
import type { Replay, RunResult } from '@tailrun/documents';
import { hasPluginSet, identitiesUsedBy } from '@tailrun/experiment';
import { findPoints, readRuns, type Experiment, type PointRow } from '@tailrun/store';
import { ComputePool } from '@tailrun/compute';
import { DataSource } from 'typeorm';
import { requireReplayable } from '../engines';
import { Setup } from '../setup';

/** All that the engine gives for a run, as against where and how fast it was computed. */
const REPRODUCIBLE = [
  'seed',
  'estimate',
  'stdError',
  'interval',
  'discretisationBias',
  'probability',
  'outputs',
  'pathSteps',
  'diagnostics',
] as const;

/** Recomputes stored runs, one at a time, in a compute process of the coordinator's own. */
@Injectable()
export class Replayer {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(ComputePool) private readonly pool: ComputePool,
    @Inject(Setup) private readonly setup: Setup,
  ) {}

  async replay(experiment: Experiment, index: number, run: number, signal: AbortSignal): Promise<Replay> {
    const sql = this.database.manager;
    const [stored] = await readRuns(sql, experiment.id, {
      point: index,
      after: { point: index, run: run - 1 },
      limit: 1,
    });
    const [point] = await findPoints(sql, experiment.id, [index]);
    if (!point || stored?.run !== run) {
      throw new NotFoundException(`Run ${run} of point ${index} is not stored. Both are counted from 0.`);
    }
    if (stored.estimate === null) {
      throw new ConflictException(
        `That run gave no estimate, and \`retry\` would repeat it. It failed with: ${stored.error}`,
      );
    }
    requireReplayable(stored);
    const used = identitiesUsedBy(point.definition, experiment.plugins);
    const lacking = used.find(({ hash }) => !hasPluginSet(this.setup.plugins, hash));
    if (lacking) {
      throw new ConflictException(
        `The coordinator lacks the module that computed "${lacking.type}". Load that very file with --plugin.`,
      );
    }

    const again = await this.recompute(experiment, point, stored, signal);
    if (again.estimate === null) throw new ConflictException(`This time the run failed: ${again.error}`);
    const identical = REPRODUCIBLE.every((field) => JSON.stringify(stored[field]) === JSON.stringify(again[field]));
    return { point: index, run, seed: stored.seed, stored: stored.estimate, recomputed: again.estimate, identical };
  }

  private async recompute(
    experiment: Experiment,
    point: PointRow,
    { run, engine }: RunResult,
    signal: AbortSignal,
  ): Promise<RunResult> {
    const { seed, commonRandomNumbers, timeoutSeconds } = experiment;
    const { index, key, definition, plugin } = point;
    const work = { points: { [index]: { key, definition, plugin } }, tasks: [{ point: index, run }], sliceSeconds: 0 };
    const { answers, fault } = await this.pool.withCore(async (compute) => {
      const process = compute();
      const execution = await process.execute({ engine, seed, commonRandomNumbers, ...work }, timeoutSeconds, signal);
      // Replays are rare, so the process is not kept.
      await process.end();
      return execution;
    });
    if (answers[0]?.kind === 'run') return answers[0].run;
    throw new ServiceUnavailableException(`The run could not be recomputed. ${fault?.cause ?? 'It was interrupted'}.`);
  }
}
