import { BullModule, Processor, WorkerHost } from '@nestjs/bullmq';
import { Module, type DynamicModule, type Type } from '@nestjs/common';
import type { Job } from 'bullmq';
import { withDeadline } from './deadline';
import { connectionOf, queueName, type QueueOptions } from './transport';

/** The job is acknowledged when the promise resolves, and dropped if it rejects. */
export type BatchHandler = (batchId: string) => Promise<void>;

export interface ConsumerOptions extends QueueOptions {
  /** The hashes of the plug-in modules whose runs it takes, beside the built-in ones. */
  plugins: readonly string[];
  concurrency: number;
}

const CLOSE_MS = 2000;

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
  constructor(
    private readonly processors: readonly BatchProcessor[],
    private readonly onError: QueueOptions['onError'],
  ) {}

  async start(handle: BatchHandler): Promise<void> {
    for (const processor of this.processors) {
      processor.handle = handle;
      await processor.worker.on('error', this.onError).waitUntilReady();
      processor.worker.run().catch(this.onError);
    }
  }

  /** Takes no further jobs. Those in hand go on. */
  async pause(): Promise<void> {
    await Promise.all(this.processors.map(({ worker }) => worker.pause(true)));
  }

  /** Call once the handlers have returned. */
  async close(): Promise<void> {
    const workers = this.processors.map(({ worker }) => worker);
    // Let the last acknowledgements through, but do not wait for a backend that is away.
    const acknowledged = Promise.all(workers.map((worker) => worker.close()));
    await withDeadline(acknowledged, CLOSE_MS).catch(() => {
      for (const worker of workers) worker.disconnect().catch(this.onError);
    });
  }
}

@Module({})
class ConsumerModule {}

/** Provides BatchConsumer, with a processor for each queue that this worker can serve. */
export function consumerModule(options: ConsumerOptions): DynamicModule {
  const processors = [...new Set(['', ...options.plugins])].map((plugin) => processorFor(plugin, options));
  return {
    module: ConsumerModule,
    // Without queues of its own, registerQueue still brings in the explorer that starts the processors.
    imports: [BullModule.forRoot(connectionOf(options, 'consumer')), BullModule.registerQueue()],
    providers: [
      ...processors,
      {
        provide: BatchConsumer,
        inject: processors,
        useFactory: (...instances: BatchProcessor[]) => new BatchConsumer(instances, options.onError),
      },
    ],
    exports: [BatchConsumer],
  };
}

function processorFor(plugin: string, options: ConsumerOptions): Type<BatchProcessor> {
  const { concurrency } = options;
  @Processor(queueName(options, plugin), {
    ...JOB_LOCK,
    concurrency,
    autorun: false,
    drainDelay: 2,
    runRetryDelay: 500,
  })
  class QueueProcessor extends BatchProcessor {}
  return QueueProcessor;
}
