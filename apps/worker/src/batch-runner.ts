import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import { ComputePool, type Compute, type Execution } from '@tailrun/compute';
import { isOutage } from '@tailrun/postgres';
import { ENGINE_VERSION } from '@tailrun/pricing';
import { Log } from '@tailrun/service';
import { claimBatch, storeBatch, type ClaimedBatch } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { beforeFailure, reportOn, tasksOf } from './batch-report';
import type { HeldBatch } from './held-batches';
import { Trouble } from './trouble';
import { WorkerIdentity } from './worker-identity';

const FIRST_RETRY_MS = 250;
const SLOWEST_RETRY_MS = 2000;
const SHORTEST_SLICE_SECONDS = 1;
/** A worker that cannot compute would otherwise be the quickest to take, and hand back, every batch. */
const UNFIT_REST_MS = 1000;
/** How much later than its children a worker may get a signal that is sent to each process of a job in turn. */
const SIGNAL_LAG_MS = 200;

/** Takes a batch from its claim, through a compute process, to Postgres. */
@Injectable()
export class BatchRunner {
  runsDone = 0;
  draining = false;
  readonly held = new Map<string, HeldBatch>();
  private readonly pending = new Set<Promise<void>>();
  private interrupted = false;
  private abandoned = false;
  private computedAt = performance.now();

  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(ComputePool) private readonly pool: ComputePool,
    @Inject(WorkerIdentity) private readonly identity: WorkerIdentity,
    @Inject(Trouble) private readonly trouble: Trouble,
    @Inject(Log) private readonly log: Log,
  ) {}

  /** For how long no core has computed. */
  get idleSeconds(): number {
    const isComputing = [...this.held.values()].some(({ current }) => current);
    return isComputing ? 0 : (performance.now() - this.computedAt) / 1000;
  }

  /** Resolves only once the batch is durably stored, or is known to be no longer this worker's to store. */
  async run(batchId: string): Promise<void> {
    const work = this.pool.withCore((compute) => this.runOnCore(batchId, compute));
    this.pending.add(work);
    try {
      await work;
    } catch (error) {
      if (!this.draining)
        this.log.recurringError('A batch was dropped, and will be sent again', { batch: batchId, error });
      throw error;
    } finally {
      this.pending.delete(work);
    }
  }

  /** Resolves when the batches in hand have been dealt with. */
  async idle(): Promise<void> {
    await Promise.allSettled(this.pending);
  }

  /** Stops the runs in progress. What their batches have finished is stored, and the rest handed back. */
  interrupt(): void {
    this.interrupted = true;
    for (const { stop } of this.held.values()) stop.abort();
  }

  /** Stops waiting for Postgres to return. */
  abandon(): void {
    this.abandoned = true;
  }

  private async runOnCore(batchId: string, compute: () => Compute): Promise<void> {
    if (this.draining) throw new Error('The worker is draining');
    if (this.held.has(batchId)) throw new Error('The batch is already in progress here');
    const batch = await this.throughOutages(() => claimBatch(this.database.manager, batchId, this.identity.id));
    if (!batch) return;

    const held: HeldBatch = { experimentId: batch.experimentId, stop: new AbortController() };
    if (this.interrupted) held.stop.abort();
    this.held.set(batchId, held);
    try {
      await this.computeAndStore(batch, compute(), held);
    } finally {
      this.held.delete(batchId);
    }
  }

  private async computeAndStore(batch: ClaimedBatch, compute: Compute, held: HeldBatch): Promise<void> {
    const { id, experimentId, seed, commonRandomNumbers, points } = batch;
    const sliceSeconds = Math.max(SHORTEST_SLICE_SECONDS, 2 * batch.expectedSeconds);
    const tasks = tasksOf(batch.ranges);
    const assignment = { engine: ENGINE_VERSION, seed, commonRandomNumbers, points, tasks, sliceSeconds };

    const start = performance.now();
    const execution = await compute.execute(assignment, batch.timeoutSeconds, held.stop.signal, {
      onTask: (task) => (held.current = { task, since: performance.now() }),
      onPrintout: ({ lines, ...source }) => {
        for (const line of lines) this.log.info('A program printed', { experiment: experimentId, ...source, line });
      },
    });
    held.current = undefined;
    const busySeconds = (performance.now() - start) / 1000;
    if (execution.fault) {
      const { cause } = execution.fault;
      this.log.warn('A run was cut short', { experiment: experimentId, ...tasks[execution.answers.length], cause });
    }
    if (execution.fault?.type === 'unfit') {
      this.trouble.report(execution.fault.cause);
      await sleep(UNFIT_REST_MS);
    } else {
      this.computedAt = performance.now();
    }

    const { id: worker, processor } = this.identity;
    const { runs, outcome } = reportOn(batch, await this.excuseShutdown(execution), { worker, processor, busySeconds });
    const stored = await this.throughOutages(() => storeBatch(this.database.manager, id, runs, outcome));
    if (stored) {
      this.runsDone += runs.length;
      this.trouble.noteStored();
    }
    this.log.debug(stored ? 'Stored a batch' : 'The batch had been taken back', { batch: id, runs: runs.length });
  }

  /**
   * Slurm and systemd stop a worker by signalling all its processes, which ends a user's program in mid-run. So what
   * fails while the worker drains is handed back. A failure of the run's own will recur on the next worker.
   */
  private async excuseShutdown(execution: Execution): Promise<Execution> {
    const sound = beforeFailure(execution);
    if (sound !== execution && !this.draining) await sleep(SIGNAL_LAG_MS);
    return this.draining ? sound : execution;
  }

  /** Both operations are safe to repeat, so computed runs wait here for as long as Postgres is away or full. */
  private async throughOutages<Result>(operation: () => Promise<Result>): Promise<Result> {
    for (let pauseMs = FIRST_RETRY_MS; ; pauseMs = Math.min(2 * pauseMs, SLOWEST_RETRY_MS)) {
      try {
        return await operation();
      } catch (error) {
        if (!isOutage(error) || this.abandoned) throw error;
        this.trouble.reportOutage('Postgres', error);
        await sleep(pauseMs);
      }
    }
  }
}
