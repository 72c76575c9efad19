import { Inject, Injectable } from '@nestjs/common';
import {
  isActive,
  type ExperimentDetail,
  type ExperimentInfo,
  type ExperimentResult,
  type ListedExperiment,
  type Warning,
} from '@tailrun/documents';
import { isOutage } from '@tailrun/postgres';
import { DISK_FULL, isUnreachable } from '@tailrun/service';
import { estimateBytes, getExperiment, readSpec, type Experiment } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { Capacity, incompatibility } from '../capacity';
import { newerEngine } from '../engines';
import { noSuchExperiment } from '../http/experiment-param';
import { Outages } from '../operations/outages';
import { Setup } from '../setup';
import { missingPlugins } from './missing-plugins';

/** Turns stored experiments into the API's documents. */
@Injectable()
export class ExperimentReader {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Outages) private readonly outages: Outages,
    @Inject(Setup) private readonly setup: Setup,
  ) {}

  async info(id: string): Promise<ExperimentInfo> {
    const experiment = await getExperiment(this.database.manager, id);
    if (!experiment) throw noSuchExperiment(id);
    const [info] = await this.describe([experiment]);
    return info;
  }

  /** Reads an experiment again and again. If a full disk has stopped Postgres, it repeats the last news, and says so. */
  follower(id: string): () => Promise<ExperimentInfo> {
    let last: ExperimentInfo | undefined;
    return async () => {
      try {
        return (last = await this.info(id));
      } catch (error) {
        if (!last || !isOutage(error) || !this.outages.isDiskFull()) throw error;
        return { ...last, secondsLeft: null, notices: [DISK_FULL] };
      }
    };
  }

  async detail(id: string): Promise<ExperimentDetail> {
    return { ...(await this.info(id)), spec: await readSpec(this.database.manager, id) };
  }

  /** A result less its points, which `readPointResults` gives a page at a time. */
  async resultHeader(experiment: Experiment): Promise<Omit<ExperimentResult, 'points'>> {
    const { id, name, status, engine, createdAt } = experiment;
    const spec = await readSpec(this.database.manager, id);
    return {
      id,
      name,
      status,
      engine,
      createdAt: createdAt.toISOString(),
      wallSeconds: wallSecondsOf(experiment),
      spec,
    };
  }

  async listed(experiments: readonly Experiment[]): Promise<ListedExperiment[]> {
    const ids = experiments.map(({ id }) => id);
    const [infos, bytes] = await Promise.all([this.describe(experiments), estimateBytes(this.database.manager, ids)]);
    return infos.map((info) => ({ ...info, bytes: bytes.get(info.id) ?? 0 }));
  }

  private async describe(experiments: readonly Experiment[]): Promise<ExperimentInfo[]> {
    const capacity = experiments.some(isActive)
      ? await Capacity.read(this.database.manager, this.setup.transport)
      : null;
    const described = experiments.map(async (experiment) => {
      const { id, name, tags, status, engine, priority, pointCount, total, done, failed } = experiment;
      const notices = capacity && isActive(experiment) ? await this.noticesFor(experiment, capacity) : [];
      return {
        ...{ id, name, tags, status, engine, priority },
        createdAt: experiment.createdAt.toISOString(),
        wallSeconds: wallSecondsOf(experiment),
        pointCount,
        progress: { total, done, failed },
        secondsLeft: notices.length > 0 ? null : secondsLeftOf(experiment),
        notices,
      };
    });
    return Promise.all(described);
  }

  private async noticesFor(experiment: Experiment, capacity: Capacity): Promise<Warning[]> {
    const mismatch = newerEngine(experiment);
    if (mismatch) return [{ code: 'other-engine', message: mismatch }];
    if (this.outages.isDiskFull(capacity)) return [DISK_FULL];
    // Without the database, workers cannot say that they are there.
    const outage = this.outages.of('dispatching');
    if (outage && !isUnreachable(outage)) return [outage];
    if (capacity.coresFor('') === 0) return [{ code: 'no-workers', message: this.whyNoWorker(capacity) }];

    const notices = await missingPlugins(this.database.manager, experiment, capacity);
    const unsent = this.outages.of('sending');
    return unsent ? [...notices, unsent] : notices;
  }

  private whyNoWorker({ groups }: Capacity): string {
    const reason = groups.map((group) => incompatibility(group, this.setup.transport)).find(Boolean);
    if (reason) return `A worker is there, but takes no runs. ${reason}`;
    return 'No worker is there. The runs wait until you start one with `tailrun worker`.';
  }
}

function secondsRunning({ runningSince }: Experiment): number | null {
  return runningSince && Math.max(0, Date.now() - runningSince.getTime()) / 1000;
}

function wallSecondsOf(experiment: Experiment): number | null {
  const running = secondsRunning(experiment);
  return running === null ? experiment.wallSeconds : running + (experiment.wallSeconds ?? 0);
}

/** At the rate seen since it last started, which takes in the cores that it gets and every overhead. */
function secondsLeftOf(experiment: Experiment): number | null {
  const running = secondsRunning(experiment);
  const { workLeft, workDone } = experiment;
  return running === null || workDone === 0 ? null : (running * Math.max(workLeft, 0)) / workDone;
}
