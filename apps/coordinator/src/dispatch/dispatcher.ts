import { EventEmitter } from 'node:events';
import { Inject, Injectable } from '@nestjs/common';
import { isOutage } from '@tailrun/postgres';
import { BatchQueue, type BatchJob } from '@tailrun/queue';
import { probeDispatch, removeSilentWorkers, vacuumBusyTables } from '@tailrun/store';
import { Log, Repeater } from '@tailrun/service';
import { DataSource } from 'typeorm';
import { Metrics } from '../operations/metrics';
import { Outages } from '../operations/outages';
import { Setup } from '../setup';
import { logLostWorkers } from './lost-workers';
import { dispatchPass, type PassReport } from './pass';

// Polling, because NOTIFY would make all the workers' commits take turns.
const FASTEST_POLL_MS = 50;
const SLOWEST_POLL_MS = 600;
const IDLE_POLL_MS = 500;
/** Just after a command, so that a tiny experiment does not spend most of its time waiting to be counted. */
const EAGER_POLL_MS = 10;
const EAGER_FOR_MS = 300;
const SWEEP_MS = 1000;
const TIDY_MS = 15_000;
/** After an outage or a freeze, live workers get this long to be heard from before any is taken for dead. */
const GRACE_MS = 3000;

const DISPATCH_FAILS = {
  code: 'dispatch-fails',
  message: 'The coordinator cannot dispatch runs. Its log has the cause.',
};

/** Makes a pass whenever a batch has been stored or a command has changed something, and once a second anyway. */
@Injectable()
export class Dispatcher {
  /** Emits the id of each experiment that this coordinator finds to have ended. */
  readonly endings = new EventEmitter().setMaxListeners(Infinity);
  private readonly repeater = new Repeater(() => this.step());
  private isWanted = true;
  private heardAt = -Infinity;
  private wokenAt = -Infinity;
  private isInGrace = false;
  private nextSweepAt = 0;
  private nextTidyAt = performance.now() + TIDY_MS;

  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(BatchQueue) private readonly queue: BatchQueue,
    @Inject(Metrics) private readonly metrics: Metrics,
    @Inject(Outages) private readonly outages: Outages,
    @Inject(Setup) private readonly setup: Setup,
    @Inject(Log) private readonly log: Log,
  ) {}

  start(): void {
    this.repeater.start();
  }

  wake(): void {
    this.isWanted = true;
    this.wokenAt = performance.now();
    this.repeater.wake();
  }

  /** Ends with a last look, so that what a local worker has just stored is counted. */
  async stop(): Promise<void> {
    await this.repeater.stop();
    await this.step();
  }

  private async step(): Promise<number> {
    try {
      const pauseMs = await this.dispatchIfDue();
      this.outages.clear('dispatching');
      return pauseMs;
    } catch (error) {
      this.heardAt = -Infinity;
      this.isInGrace = false;
      this.isWanted = true;
      if (isOutage(error)) {
        this.outages.report('dispatching', 'Postgres', error);
      } else {
        this.log.recurringError('Dispatching failed; retrying', { error });
        this.outages.hold('dispatching', DISPATCH_FAILS);
      }
      return IDLE_POLL_MS;
    }
  }

  private async dispatchIfDue(): Promise<number> {
    const { inPlay, stored, shortestSeconds, postgresJustStarted } = await probeDispatch(this.database.manager);
    const now = performance.now();
    const wasAway = postgresJustStarted || now - this.heardAt > GRACE_MS;
    // Only once, or passes that merely take long would put the sweep off for ever.
    if (wasAway && !this.isInGrace) [this.nextSweepAt, this.isInGrace] = [now + GRACE_MS, true];
    this.heardAt = now;

    const sweep = now >= this.nextSweepAt;
    if (sweep) [this.nextSweepAt, this.isInGrace] = [now + SWEEP_MS, false];
    if (sweep) await logLostWorkers(this.database.manager, this.log);
    if (!inPlay) return IDLE_POLL_MS;
    if (stored || sweep || this.isWanted) await this.pass(sweep);
    if (now >= this.nextTidyAt) await this.tidy();
    if (now - this.wokenAt < EAGER_FOR_MS) return EAGER_POLL_MS;
    // Two batches wait for each core, so a look once in a batch's time keeps them all fed.
    return Math.min(Math.max(FASTEST_POLL_MS, 750 * (shortestSeconds ?? 0)), SLOWEST_POLL_MS);
  }

  private async pass(sweep: boolean): Promise<void> {
    this.isWanted = false;
    const start = performance.now();
    const options = { transport: this.setup.transport, sweep };
    const report = await this.database.transaction((sql) => dispatchPass(sql, options));
    if (!report) {
      this.isWanted = true;
      return;
    }
    if (report.hasMore) this.wake();
    this.metrics.recordPass(report, (performance.now() - start) / 1000);
    this.announce(report);
    await this.send(report.jobs);
  }

  /** A job that cannot be sent now is sent by a later sweep. */
  private async send(jobs: readonly BatchJob[]): Promise<void> {
    if (jobs.length === 0) return;
    try {
      await this.queue.send(jobs);
      this.outages.clear('sending');
    } catch (error) {
      this.outages.report('sending', 'The queue', error);
    }
  }

  private announce({ abandoned, finished }: PassReport): void {
    if (abandoned.length > 0) this.log.warn('Took batches back from silent workers', { batches: abandoned.length });
    for (const { id, status } of finished) {
      this.log.info('Experiment ended', { experiment: id, status });
      this.endings.emit(id);
    }
  }

  private async tidy(): Promise<void> {
    this.nextTidyAt = performance.now() + TIDY_MS;
    await removeSilentWorkers(this.database.manager);
    await vacuumBusyTables(this.database.manager);
  }
}
