import { BullModule, Processor, WorkerHost } from '@nestjs/bullmq';
import { Module, type DynamicModule } from '@nestjs/common';
import { Worker, type Job } from 'bullmq';
import { withDeadline } from './deadline';
import { connectionOf, queueName, type QueueOptions } from './transport';

/** The job is acknowledged when the promise resolves, and dropped if it rejects. */
export type BatchHandler = (batchId: string) => Promise<void>;

export interface ConsumerOptions extends QueueOptions {
  concurrency: number;
}

const CLOSE_MS = 2000;
/** A queue that is served on demand is kept for so long after it was last wanted, since each holds connections. */
const LINGER_MS = 60_000;

// Lost batches are found by their lease in Postgres. BullMQ's own lock only clears away a dead worker's jobs.
const JOB_LOCK = { lockDuration: 10_000, lockRenewTime: 3000, stalledInterval: 5000, maxStalledCount: 0 };

abstract class BatchProcessor extends WorkerHost {
  handle?: BatchHandler;

  async process(job: Job): Promise<void> {
    await this.handle?.(job.id as string);
  }
}

/** A worker's end of the queues. */
export class BatchConsumer {
  /** By plug-in set, which is '' for the runs that need none. */
  private readonly workers = new Map<string, Worker>();
  private readonly wantedAt = new Map<string, number>();
  private isPaused = false;

  constructor(
    private readonly builtIn: BatchProcessor,
    private readonly options: ConsumerOptions,
  ) {}

  /** Serves the built-in queue and those of these plug-in sets, for good. */
  async start(handle: BatchHandler, pluginSets: readonly string[]): Promise<void> {
    this.builtIn.handle = handle;
    await this.serve('', this.builtIn.worker);
    for (const pluginSet of pluginSets) await this.serve(pluginSet, this.workerFor(pluginSet));
  }

  /** Serves the queues of these plug-in sets too, for as long as calls go on naming them. */
  alsoServe(pluginSets: readonly string[]): void {
    if (this.isPaused) return;
    for (const pluginSet of pluginSets) {
      if (this.workers.has(pluginSet) && !this.wantedAt.has(pluginSet)) continue;
      this.wantedAt.set(pluginSet, performance.now());
      if (this.workers.has(pluginSet)) continue;
      // A queue whose first connection failed never tries again, so the next call makes another.
      this.serve(pluginSet, this.workerFor(pluginSet)).catch((error: Error) => {
        this.options.onError(error);
        this.drop(pluginSet);
      });
    }
    for (const [pluginSet, time] of this.wantedAt) if (performance.now() - time > LINGER_MS) this.drop(pluginSet);
  }

  /** Takes no further jobs. Those in hand go on. */
  async pause(): Promise<void> {
    this.isPaused = true;
    await Promise.all([...this.workers.values()].map((worker) => worker.pause(true)));
  }

  /** Call once the handlers have returned. */
  async close(): Promise<void> {
    const workers = [...this.workers.values()];
    // Let the last acknowledgements through, but do not wait for a backend that is away.
    const acknowledged = Promise.all(workers.map((worker) => worker.close()));
    await withDeadline(acknowledged, CLOSE_MS).catch(() => {
      for (const worker of workers) worker.disconnect().catch(this.options.onError);
    });
  }

  private workerFor(pluginSet: string): Worker {
    const { builtIn, options } = this;
    return new Worker(queueName(options, pluginSet), (job) => builtIn.process(job), builtIn.worker.opts);
  }

  private async serve(pluginSet: string, worker: Worker): Promise<void> {
    this.workers.set(pluginSet, worker);
    await worker.on('error', this.options.onError).waitUntilReady();
    if (!this.isPaused) worker.run().catch(this.options.onError);
  }

  private drop(pluginSet: string): void {
    this.workers.get(pluginSet)?.close().catch(this.options.onError);
    this.workers.delete(pluginSet);
    this.wantedAt.delete(pluginSet);
  }
}

@Module({})
class ConsumerModule {}

/** Provides BatchConsumer. */
export function consumerModule(options: ConsumerOptions): DynamicModule {
  const { concurrency } = options;
  @Processor(queueName(options, ''), { ...JOB_LOCK, concurrency, autorun: false, drainDelay: 2, runRetryDelay: 500 })
  class BuiltInProcessor extends BatchProcessor {}

  return {
    module: ConsumerModule,
    // Without queues of its own, registerQueue still brings in the explorer that starts the processor.
    imports: [BullModule.forRoot(connectionOf(options, 'consumer')), BullModule.registerQueue()],
    providers: [
      BuiltInProcessor,
      {
        provide: BatchConsumer,
        inject: [BuiltInProcessor],
        useFactory: (builtIn: BatchProcessor) => new BatchConsumer(builtIn, options),
      },
    ],
    exports: [BatchConsumer],
  };
}
