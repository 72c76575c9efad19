import { randomUUID } from 'node:crypto';
import { Inject, Injectable } from '@nestjs/common';
import type { ExperimentCheck, Warning } from '@tailrun/documents';
import { firstWave, measurePlan, pluginSetOf, reuseKey, type PlannedPoint } from '@tailrun/experiment';
import { isOutage } from '@tailrun/postgres';
import { ENGINE_VERSION } from '@tailrun/pricing';
import {
  addToBacklog,
  getExperiment,
  insertExperiment,
  insertPoints,
  markQueued,
  REFERENCE_RUN,
  runRange,
  type NewPoint,
  type Sql,
} from '@tailrun/store';
import { Log } from '@tailrun/service';
import { DataSource } from 'typeorm';
import { RUN_OVERHEAD_SECONDS } from '../dispatch/batch-cutter';
import { chunks } from '../dispatch/chunks';
import { Dispatcher } from '../dispatch/dispatcher';
import { Setup } from '../setup';
import { planUpload, type PackedPlan, type Upload } from './upload';

const POINTS_AT_ONCE = 1000;

@Injectable()
export class Submission {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Dispatcher) private readonly dispatcher: Dispatcher,
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Log) private readonly log: Log,
  ) {}

  async check(upload: Upload): Promise<ExperimentCheck> {
    return measurePlan(await planUpload(upload, this.setup), this.setup);
  }

  /** Stores the plan, whole or not at all, and gives the experiment's id. Runs are stored as ranges, never one by one. */
  async submit(upload: Upload, fresh: boolean): Promise<{ id: string; warnings: Warning[] }> {
    const plan = await planUpload(upload, this.setup);
    const { name, tags, spec, points, runs, seed, commonRandomNumbers, priority, timeoutSeconds } = plan;
    const id = randomUUID();
    const target = firstWave(runs);
    const size = measurePlan(plan, this.setup);

    const store = async (sql: Sql): Promise<void> => {
      await insertExperiment(sql, {
        ...{ id, name, tags, spec, runs, seed, commonRandomNumbers, priority, timeoutSeconds, fresh },
        engine: ENGINE_VERSION,
        plugins: size.plugins,
        pointCount: points.length,
        total: size.runs,
        workLeft: size.cpuSeconds + size.runs * RUN_OVERHEAD_SECONDS,
      });
      for (const some of chunks(points, POINTS_AT_ONCE)) {
        const ranges = some.map(({ index }) => runRange(index, REFERENCE_RUN, target));
        await insertPoints(
          sql,
          id,
          some.map((point) => this.newPoint(plan, point)),
        );
        await addToBacklog(sql, id, ranges, { reuse: !fresh });
      }
      await markQueued(sql, id);
    };
    await this.database.transaction(store).catch(async (error: unknown) => {
      if (!isOutage(error)) throw error;
      // A new connection may work. The old one may have committed, and lost only the answer.
      if (!(await getExperiment(this.database.manager, id))) await this.database.transaction(store);
    });
    this.log.info('Experiment submitted', { experiment: id, points: points.length, runs: size.runs });
    this.dispatcher.wake();
    return { id, warnings: plan.warnings };
  }

  private newPoint(plan: PackedPlan, { index, parameters, point, key, extras, roughSeconds }: PlannedPoint): NewPoint {
    return {
      index,
      parameters,
      definition: point,
      key,
      reuseKey: reuseKey(ENGINE_VERSION, { key, extras }, plan),
      plugin: pluginSetOf(point, this.setup),
      roughSeconds: roughSeconds + RUN_OVERHEAD_SECONDS,
      target: firstWave(plan.runs),
    };
  }
}
