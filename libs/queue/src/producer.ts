import { BullMQAdapter } from '@bull-board/api/bullMQAdapter';
import { BullModule, getQueueToken } from '@nestjs/bullmq';
import { Module, type DynamicModule, type OnModuleDestroy } from '@nestjs/common';
import { Queue } from 'bullmq';
import { withDeadline } from './deadline';
import { connectionOf, queueName, type QueueOptions } from './transport';

/** A job only names its batch. The runs to compute stay in Postgres. */
export interface BatchJob {
  id: string;
  experimentId: string;
  /** The set of plug-in files that it needs, or ''. */
  plugin: string;
  /** The experiment's: higher goes first. */
  priority: number;
  /** Goes ahead of the waiting jobs of its priority. */
  overtakes: boolean;
}

const ANSWER_MS = 5000;
/** BullMQ's priorities run from 1, which goes first, to 2²¹. */
const MIDDLE_PRIORITY = 2 ** 20;

/** The coordinator's end of the queues. */
export class BatchQueue implements OnModuleDestroy {
  private readonly queues = new Map<string, Queue>();

  constructor(
    private readonly builtIn: Queue,
    private readonly options: QueueOptions,
  ) {
    this.queues.set('', builtIn.on('error', options.onError));
  }

  /** A job that is still queued is not added twice, so sending one again is always safe. */
  async send(jobs: readonly BatchJob[]): Promise<void> {
    for (const plugin of new Set(jobs.map((job) => job.plugin))) {
      const bulk = jobs
        .filter((job) => job.plugin === plugin)
        .map(({ id, experimentId, priority, overtakes }) => ({
          name: 'batch',
          data: { experimentId },
          opts: { jobId: id, priority: MIDDLE_PRIORITY - priority - Number(overtakes) },
        }));
      await withDeadline(this.queueFor(plugin).addBulk(bulk), ANSWER_MS);
    }
  }

  /** Rejects unless the backend takes a write: a replica, or a server that is full, still answers reads. */
  async checkWritable(): Promise<void> {
    await withDeadline(this.builtIn.getBackend().setQueueMeta({ checkedAt: Date.now() }), ANSWER_MS);
  }

  /** Read-only views for Bull Board, of the built-in queue and of those of `plugins`. */
  boardAdapters(plugins: readonly string[]): BullMQAdapter[] {
    return ['', ...plugins].map((plugin) => new BullMQAdapter(this.queueFor(plugin), { readOnlyMode: true }));
  }

  async onModuleDestroy(): Promise<void> {
    const closing = [...this.queues.values()].map((queue) => queue.close());
    await withDeadline(Promise.all(closing), ANSWER_MS).catch(this.options.onError);
  }

  /** Made on demand, since another coordinator may have accepted a plug-in that this one has not loaded. */
  private queueFor(plugin: string): Queue {
    const known = this.queues.get(plugin);
    if (known) return known;
    const queue = new Queue(queueName(this.options, plugin), this.builtIn.opts).on('error', this.options.onError);
    this.queues.set(plugin, queue);
    // A queue whose first connection failed never tries again.
    queue.waitUntilReady().catch(() => {
      this.queues.delete(plugin);
      return queue.close().catch(this.options.onError);
    });
    return queue;
  }
}

@Module({})
class ProducerModule {}

/** Provides BatchQueue. */
export function producerModule(options: QueueOptions): DynamicModule {
  const name = queueName(options, '');
  return {
    module: ProducerModule,
    global: true,
    imports: [
      BullModule.registerQueue({
        name,
        ...connectionOf(options, 'producer'),
        // A retained job would block the re-sending of its batch, and nobody reads the events.
        defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
        streams: { events: { maxLen: 100 } },
      }),
    ],
    providers: [
      {
        provide: BatchQueue,
        inject: [getQueueToken(name)],
        useFactory: async (queue: Queue) => {
          const batchQueue = new BatchQueue(queue, options);
          await withDeadline(queue.waitUntilReady(), 4 * ANSWER_MS);
          return batchQueue;
        },
      },
    ],
    exports: [BatchQueue],
  };
}
