import { Inject, Injectable, NotFoundException } from '@nestjs/common';
import { isActive, type Deletion, type ListedExperiment, type Pruning } from '@tailrun/documents';
import { Log } from '@tailrun/service';
import {
  countNamed,
  listExperiments,
  probeDispatch,
  readStorage,
  vacuumHistory,
  type Experiment,
  type ExperimentFilter,
} from '@tailrun/store';
import { DataSource } from 'typeorm';
import { Control } from '../experiments/control';
import { ExperimentReader } from '../experiments/experiment-reader';
import { resolveExperiment } from '../http/experiment-param';

/** The tables are rewritten if that frees this share of them, and copies no more than takes a few seconds. */
const REWRITE = { leastShareFreed: 0.2, mostBytesKept: 300e6 };

/** Deletes experiments, each in a transaction of its own, and then frees their room. */
@Injectable()
export class Housekeeping {
  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Control) private readonly control: Control,
    @Inject(ExperimentReader) private readonly reader: ExperimentReader,
    @Inject(Log) private readonly log: Log,
  ) {}

  /** All the ids are looked up first: a bad one deletes nothing, and a name that is given twice means one experiment. */
  async delete(ids: readonly string[]): Promise<Deletion> {
    const sql = this.database.manager;
    const found = new Map<string, Experiment>();
    for (const id of ids) {
      const experiment = await resolveExperiment(sql, id).catch((error: unknown) => {
        const isOneOfMany = error instanceof NotFoundException && ids.length > 1;
        throw isOneOfMany ? new NotFoundException(`${error.message} Nothing was deleted.`) : error;
      });
      found.set(experiment.id, experiment);
    }
    const experiments = await this.remove(await this.reader.listed([...found.values()]));

    const namesakes = [];
    for (const name of new Set(experiments.map(({ name }) => name).filter((name) => ids.includes(name)))) {
      const count = await countNamed(sql, name);
      if (count > 0) namesakes.push({ name, count });
    }
    return { experiments, namesakes };
  }

  /** Queued and running experiments stay, unless the filter names that status. */
  async prune(filter: ExperimentFilter, { yes }: { yes: boolean }): Promise<Pruning> {
    const mayGo = (experiment: Experiment): boolean =>
      filter.status ? experiment.status === filter.status : !isActive(experiment);
    const matches = await listExperiments(this.database.manager, filter);
    const chosen = await this.reader.listed(matches.filter(mayGo));
    const experiments = yes ? await this.remove(chosen, mayGo) : chosen;
    return { experiments, deleted: yes, spared: matches.length - chosen.length };
  }

  /** Returns those that have gone. `mayGo` is asked again under each one's lock, since it may have been resumed. */
  private async remove(
    experiments: readonly ListedExperiment[],
    mayGo?: (experiment: Experiment) => boolean,
  ): Promise<ListedExperiment[]> {
    const gone: ListedExperiment[] = [];
    for (const experiment of experiments) {
      if (await this.control.delete(experiment.id, mayGo)) gone.push(experiment);
    }
    if (gone.length === 0) return gone;
    await this.freeRoom(gone.reduce((bytes, experiment) => bytes + experiment.bytes, 0)).catch((error: unknown) =>
      this.log.warn('The room of deleted experiments could not be freed', { error }),
    );
    return gone;
  }

  private async freeRoom(freedBytes: number): Promise<void> {
    const sql = this.database.manager;
    const { experiments, bytes } = await readStorage(sql);
    const isWorthwhile = freedBytes >= REWRITE.leastShareFreed * bytes && bytes - freedBytes <= REWRITE.mostBytesKept;
    const rewrite = (experiments === 0 || isWorthwhile) && !(await probeDispatch(sql)).inPlay;
    // A rewrite needs room for its copy, which a full disk does not have.
    await vacuumHistory(sql, { rewrite }).catch((error: unknown) => {
      if (!rewrite) throw error;
      return vacuumHistory(sql, { rewrite: false });
    });
  }
}
