import 'reflect-metadata';
import { Module, type DynamicModule } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { ComputePool, loadPlugins } from '@tailrun/compute';
import { identityOf } from '@tailrun/experiment';
import { consumerModule, transportOf } from '@tailrun/queue';
import { connect, drainSeconds, Log, Secrets, waitAtMost, type CloseOptions, type ServiceUrls } from '@tailrun/service';
import { DataSource } from 'typeorm';
import { POOL_SIZE, seekAdmission } from './admission';
import { BatchRunner } from './batch-runner';
import { Trouble } from './trouble';
import { WorkerIdentity } from './worker-identity';
import { WorkerNode } from './worker-node';

export interface WorkerOptions extends ServiceUrls {
  cores: number;
  pluginFiles?: readonly string[];
  logLevel?: string;
  /** After so long with nothing to compute, `idle` resolves. */
  idleSeconds?: number;
  /** Whether the database is that of `serve --share`, which has room for only so many workers. */
  isShared?: boolean;
}

export interface RunningWorker {
  idle: Promise<void>;
  /** Stores what is finished, hands back the rest, and returns within a few seconds of the drain's end. */
  close(options?: CloseOptions): Promise<void>;
}

const DISCONNECT_MS = 1000;

@Module({ providers: [BatchRunner, WorkerNode] })
class WorkerModule {}

/** `pool` is for benchmarks, which simulate the cores of many nodes. */
export async function startWorker(
  options: WorkerOptions,
  pool = new ComputePool(options.cores, options.pluginFiles ?? []),
): Promise<RunningWorker> {
  const { cores, pluginFiles = [], logLevel = 'info' } = options;
  const log = new Log('worker', logLevel, new Secrets(options));
  const defaultDrainSeconds = drainSeconds();
  const plugins = (await loadPlugins(pluginFiles)).map(identityOf);
  const identity = new WorkerIdentity(cores, transportOf(options), plugins);

  const database = await connect(options, log, { poolSize: POOL_SIZE, upgrade: false });
  if (options.isShared) {
    await seekAdmission(database, identity).catch(async (error: unknown) => {
      await database.destroy();
      throw error;
    });
  }
  pool.warmUp();
  const module = workerModule(options, identity, pool, database, log);
  const app = await NestFactory.createApplicationContext(module, { logger: log.forNest(), abortOnError: false });
  const node = app.get(WorkerNode);

  let closing: Promise<void> | undefined;
  const close = async (seconds: number): Promise<void> => {
    await node.drain(seconds);
    await Promise.all([pool.close(), waitAtMost(DISCONNECT_MS, Promise.all([app.close(), database.destroy()]))]);
    log.info('Worker stopped');
  };
  await node.start().catch(async (error: unknown) => {
    await close(0);
    throw error;
  });
  const idle = new Promise<void>((resolve) => {
    if (options.idleSeconds !== undefined) node.whenIdle(options.idleSeconds, resolve);
  });
  return { idle, close: (closeOptions) => (closing ??= close(closeOptions?.drainSeconds ?? defaultDrainSeconds)) };
}

function workerModule(
  { databaseUrl, redisUrl }: ServiceUrls,
  identity: WorkerIdentity,
  pool: ComputePool,
  database: DataSource,
  log: Log,
): DynamicModule {
  const trouble = new Trouble(log);
  const consumer = consumerModule({
    databaseUrl,
    redisUrl,
    engine: identity.engine,
    concurrency: identity.cores,
    onError: (error) => trouble.reportOutage('The queue', error),
  });
  return {
    module: WorkerModule,
    imports: [consumer],
    providers: [
      { provide: WorkerIdentity, useValue: identity },
      { provide: ComputePool, useValue: pool },
      { provide: DataSource, useValue: database },
      { provide: Trouble, useValue: trouble },
      { provide: Log, useValue: log },
    ],
  };
}
