import { Inject, Injectable } from '@nestjs/common';
import {
  isActive,
  type ExperimentDetail,
  type ExperimentInfo,
  type ExperimentResult,
  type Warning,
} from '@tailrun/documents';
import { getExperiment, readSpec, type Experiment } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { Capacity, incompatibility } from '../capacity';
import { Dispatcher } from '../dispatch/dispatcher';
import { noSuchExperiment } from '../http/experiment-param';
import { Setup } from '../setup';
import { engineMismatch } from './engine-check';

/** Turns stored experiments into the API's documents. */
@Injectable()
export class ExperimentReader {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Dispatcher) private readonly dispatcher: Dispatcher,
    @Inject(Setup) private readonly setup: Setup,
  ) {}

  async info(id: string): Promise<ExperimentInfo> {
    const experiment = await getExperiment(this.database.manager, id);
    if (!experiment) throw noSuchExperiment(id);
    const [info] = await this.describe([experiment]);
    return info;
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

  async describe(experiments: readonly Experiment[]): Promise<ExperimentInfo[]> {
    const capacity = experiments.some(isActive)
      ? await Capacity.read(this.database.manager, this.setup.transport)
      : null;
    return experiments.map((experiment) => {
      const { id, name, tags, status, engine, priority, pointCount, total, done, failed } = experiment;
      const notices = capacity && isActive(experiment) ? this.noticesFor(experiment, capacity) : [];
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
  }

  private noticesFor(experiment: Experiment, capacity: Capacity): Warning[] {
    const mismatch = engineMismatch(experiment);
    if (mismatch) return [{ code: 'other-engine', message: mismatch }];
    if (capacity.coresFor('') === 0) return [{ code: 'no-workers', message: this.whyNoWorker(capacity) }];

    const notices = experiment.plugins
      .filter(({ hash }) => capacity.coresFor(hash) === 0)
      .map(({ type, hash }) => ({
        code: 'missing-plugin',
        message: `No worker has this experiment's module for the contract "${type}" (hash ${hash.slice(0, 12)}). Start one with --plugin and that very file.`,
      }));
    if (!this.dispatcher.queueIsReachable) {
      const message = 'The coordinator cannot reach the queue. The runs go on by themselves once it is back.';
      notices.push({ code: 'queue-unreachable', message });
    }
    return notices;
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
