import { Inject, Injectable } from '@nestjs/common';
import { ENGINE_VERSION } from '@tailrun/pricing';
import { readBatchHeaders, readLoad, type ReturnedBatch } from '@tailrun/store';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { DataSource } from 'typeorm';
import { Capacity } from '../capacity';
import type { PassReport } from '../dispatch/pass';
import { Setup } from '../setup';

/** Counters are this coordinator's own, so add them over coordinators. Gauges are the whole cluster's. */
@Injectable()
export class Metrics {
  readonly registry = new Registry();
  private readonly runs = this.counter('runs_total', 'Runs computed and stored', ['outcome']);
  private readonly batches = this.counter('batches_total', 'Batches that came back', ['outcome']);
  private readonly busySeconds = this.counter('busy_seconds_total', 'Core time spent on stored batches');
  private readonly backlogRuns = this.gauge('backlog_runs', 'Runs that queued and running experiments still need');
  private readonly backlogSeconds = this.gauge('backlog_seconds', 'Estimated core time of those runs');
  private readonly experiments = this.gauge('experiments', 'Unfinished experiments', ['status']);
  private readonly batchesOut = this.gauge('batches_out', 'Batches in the queue or at a worker');
  private readonly workers = this.gauge('workers', 'Live workers');
  private readonly cores = this.gauge('cores', 'Cores that take runs');
  private readonly busyCores = this.gauge('busy_cores', 'Cores that hold a batch');
  private readonly passSeconds = new Histogram({
    name: 'tailrun_dispatch_seconds',
    help: 'Duration of a pass of the dispatcher',
    registers: [this.registry],
  });
  private watchesProcess = false;

  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(Setup) private readonly setup: Setup,
  ) {}

  recordPass({ settled, abandoned, runsGivenUp }: PassReport, seconds: number): void {
    this.recordBatches(settled);
    this.runs.inc({ outcome: 'failed' }, runsGivenUp);
    this.batches.inc({ outcome: 'lost' }, abandoned.length);
    this.passSeconds.observe(seconds);
  }

  /** Whoever takes batches off the table, the dispatcher or a command, reports them here once that is committed. */
  recordBatches(batches: readonly ReturnedBatch[]): void {
    const outcomes = batches.flatMap(({ outcome }) => outcome ?? []);
    const tallies = outcomes.flatMap((outcome) => outcome.tallies);
    this.runs.inc({ outcome: 'done' }, sum(tallies, 'done'));
    this.runs.inc({ outcome: 'failed' }, sum(tallies, 'failed'));
    this.batches.inc({ outcome: 'stored' }, outcomes.length);
    this.busySeconds.inc(sum(outcomes, 'busySeconds'));
  }

  async render(): Promise<string> {
    // Begun at the first scrape, since watching the event loop wakes the process a hundred times a second.
    if (!this.watchesProcess) collectDefaultMetrics({ register: this.registry });
    this.watchesProcess = true;

    const sql = this.database.manager;
    const load = await readLoad(sql, ENGINE_VERSION);
    const active = load.filter(({ status }) => status !== 'paused');
    this.backlogRuns.set(sum(active, 'runsLeft'));
    this.backlogSeconds.set(sum(active, 'secondsLeft'));
    for (const status of ['queued', 'running', 'paused']) {
      this.experiments.set({ status }, load.find((row) => row.status === status)?.experiments ?? 0);
    }
    const capacity = await Capacity.read(sql, this.setup.transport);
    this.workers.set(sum(capacity.groups, 'workers'));
    this.cores.set(capacity.coresFor(''));
    this.busyCores.set(sum(capacity.groups, 'busyCores'));
    this.batchesOut.set((await readBatchHeaders(sql)).length);
    return this.registry.metrics();
  }

  private counter(name: string, help: string, labelNames: string[] = []): Counter {
    return new Counter({ name: `tailrun_${name}`, help, labelNames, registers: [this.registry] });
  }

  private gauge(name: string, help: string, labelNames: string[] = []): Gauge {
    return new Gauge({ name: `tailrun_${name}`, help, labelNames, registers: [this.registry] });
  }
}

function sum<Field extends string>(rows: readonly Record<Field, number>[], field: Field): number {
  return rows.reduce((total, row) => total + row[field], 0);
}
