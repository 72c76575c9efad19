import { Inject, Injectable } from '@nestjs/common';
import { ComputePool } from '@tailrun/compute';
import { hasPluginSet } from '@tailrun/experiment';
import { isOutage } from '@tailrun/postgres';
import { BatchConsumer } from '@tailrun/queue';
import { Log, Repeater, waitAtMost } from '@tailrun/service';
import { readQueuedPluginSets, recordHeartbeat, removeWorker } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { BatchRunner } from './batch-runner';
import { activityOf } from './held-batches';
import { watchIdleness } from './idleness';
import { Trouble } from './trouble';
import { WorkerIdentity } from './worker-identity';

/** Also the longest that a cancelled run goes on. */
const HEARTBEAT_MS = 1000;
/** For storing what an interrupted batch had finished. */
const LAST_STORE_MS = 3000;

/** A worker's life: it announces itself, takes batches while it renews their lease, and drains. */
@Injectable()
export class WorkerNode {
  private readonly heartbeat = new Repeater(async () => {
    await this.beat().catch((error: unknown) => this.trouble.reportOutage('Postgres', error));
    return HEARTBEAT_MS;
  });
  private idleWatch?: Repeater;

  constructor(
    @Inject(DataSource) private readonly database: DataSource,
    @Inject(BatchConsumer) private readonly consumer: BatchConsumer,
    @Inject(BatchRunner) private readonly runner: BatchRunner,
    @Inject(ComputePool) private readonly pool: ComputePool,
    @Inject(WorkerIdentity) private readonly identity: WorkerIdentity,
    @Inject(Trouble) private readonly trouble: Trouble,
    @Inject(Log) private readonly log: Log,
  ) {}

  async start(): Promise<void> {
    await this.consumer.start((batchId) => this.runner.run(batchId), this.hashes);
    await this.beat().catch((error: unknown) => {
      if (!isOutage(error)) throw error;
      this.trouble.reportOutage('Postgres', error);
    });
    this.heartbeat.start();
    const { id, cores, engine, transport, plugins } = this.identity;
    const runMemoryMb = this.pool.settings.memory.mb;
    this.log.info('Worker ready', { worker: id, cores, runMemoryMb, engine, transport, plugins });
  }

  whenIdle(seconds: number, onIdle: () => void): void {
    this.idleWatch = watchIdleness(this.runner, this.database.manager, seconds, () => {
      this.log.info('Nothing to compute, so stopping', { seconds });
      onIdle();
    });
  }

  /** Takes no more batches, and gives those in hand `seconds` to finish before it hands them back. */
  async drain(seconds: number): Promise<void> {
    this.log.info('Draining', { batches: this.runner.held.size, seconds });
    this.runner.draining = true;
    void this.idleWatch?.stop();
    this.heartbeat.wake();
    await this.consumer.pause();
    await waitAtMost(1000 * seconds, this.runner.idle());
    this.runner.interrupt();
    await waitAtMost(LAST_STORE_MS, this.runner.idle());
    this.runner.abandon();
    await Promise.all([this.consumer.close(), waitAtMost(HEARTBEAT_MS, this.signOff())]);
  }

  private async beat(): Promise<void> {
    const { held, runsDone, draining } = this.runner;
    const trouble = this.trouble.cause;
    const activity = activityOf(held.values());
    const state = { batches: [...held.keys()], activity, busyCores: this.pool.busy, runsDone, draining, trouble };
    const revoked = await recordHeartbeat(this.database.manager, { ...this.identity, ...state });
    for (const batchId of revoked) held.get(batchId)?.stop.abort();
    if (this.hashes.length > 1) await this.followPluginSets();
  }

  private get hashes(): string[] {
    return [...new Set(this.identity.plugins.map(({ hash }) => hash))];
  }

  /** Its files make too many sets to listen for them all, so it listens for those that have batches out. */
  private async followPluginSets(): Promise<void> {
    const queued = await readQueuedPluginSets(this.database.manager);
    this.consumer.alsoServe(queued.filter((pluginSet) => hasPluginSet(this.identity.plugins, pluginSet)));
  }

  private async signOff(): Promise<void> {
    await this.heartbeat.stop();
    await removeWorker(this.database.manager, this.identity.id);
  }
}
