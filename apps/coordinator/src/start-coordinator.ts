import 'reflect-metadata';
import type { AddressInfo } from 'node:net';
import type { DynamicModule } from '@nestjs/common';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { ComputePool, loadPlugins } from '@tailrun/compute';
import { ENGINE_VERSION } from '@tailrun/pricing';
import { producerModule, transportOf } from '@tailrun/queue';
import {
  connect,
  describeError,
  Log,
  Secrets,
  ServiceError,
  waitAtMost,
  type CloseOptions,
  type ServiceUrls,
} from '@tailrun/service';
import { setUpWorkerRole, type WorkerRole } from '@tailrun/store';
import { DataSource } from 'typeorm';
import { CoordinatorModule } from './coordinator.module';
import { Dispatcher } from './dispatch/dispatcher';
import { collectGarbageSooner } from './heap';
import { checkBinding } from './http/access';
import { createServer } from './http/server';
import { Setup } from './setup';

export interface CoordinatorOptions extends ServiceUrls {
  host: string;
  /** 0 takes any free one. */
  port: number;
  token?: string;
  /** Leaves out the dashboard and Bull Board, which a command's own coordinator would load for nobody. */
  apiOnly?: boolean;
  /** A Postgres role to create or renew, with the rights that a worker needs. */
  workerRole?: WorkerRole;
  /** For a worker inside this process, which starts once the database is migrated and closes with the coordinator. */
  startLocalWorker?(): Promise<LocalWorker>;
  pluginFiles?: readonly string[];
  logLevel?: string;
}

interface LocalWorker {
  close(options?: CloseOptions): Promise<void>;
}

export interface RunningCoordinator {
  url: string;
  /** What /healthz answers in the header `tailrun-instance`. */
  instance: string;
  /** Drains the local worker, if any, and counts what it stored. Experiments go on with the next coordinator. */
  close(options?: CloseOptions): Promise<void>;
  /** The first part of `close`, after which the API still answers. */
  stopComputing(options?: CloseOptions): Promise<void>;
}

const LAST_PASS_MS = 5000;
const DISCONNECT_MS = 2000;
/** Later than the command saves its bytecode. */
const START_OVER_MS = 1500;

export async function startCoordinator(options: CoordinatorOptions): Promise<RunningCoordinator> {
  const { host, port, token, workerRole, pluginFiles = [], logLevel = 'info' } = options;
  checkBinding(host, token);
  const log = new Log('coordinator', logLevel, new Secrets(options));
  const setup = new Setup(await loadPlugins(pluginFiles), transportOf(options));
  const replayPool = new ComputePool(1, pluginFiles);
  const database = await connect(options, log, {});

  let app: NestFastifyApplication | undefined;
  let worker: LocalWorker | undefined;
  let dispatcher: Dispatcher | undefined;
  const stopComputing = async (closeOptions?: CloseOptions): Promise<void> => {
    await worker?.close(closeOptions);
    if (dispatcher) await waitAtMost(LAST_PASS_MS, dispatcher.stop());
  };
  const close = async (closeOptions?: CloseOptions): Promise<void> => {
    await stopComputing(closeOptions);
    if (app) await waitAtMost(DISCONNECT_MS, app.close());
    await waitAtMost(DISCONNECT_MS, database.destroy());
  };

  try {
    if (workerRole) await database.transaction((sql) => setUpWorkerRole(sql, workerRole));
    // The worker comes first, so that no experiment is told that there is none.
    worker = await options.startLocalWorker?.();
    app = await createServer(coordinatorModule(options, { setup, database, replayPool, log }), token, log);
    if (!options.apiOnly) await servePages(app);
    const url = await listen(app, host, port);
    dispatcher = app.get<Dispatcher>(Dispatcher);
    dispatcher.start();
    setTimeout(collectGarbageSooner, START_OVER_MS).unref();
    log.info('Coordinator ready', { url, engine: ENGINE_VERSION, transport: setup.transport });
    let closing: Promise<void> | undefined;
    return { url, instance: setup.instance, stopComputing, close: (closeOptions) => (closing ??= close(closeOptions)) };
  } catch (error) {
    await close({ drainSeconds: 0 });
    throw error;
  }
}

async function servePages(app: NestFastifyApplication): Promise<void> {
  await (await import('./operations/bull-board')).serveBullBoard(app);
  await (await import('./dashboard/serve-dashboard')).serveDashboard(app);
}

function coordinatorModule(
  { databaseUrl, redisUrl }: ServiceUrls,
  { setup, database, replayPool, log }: { setup: Setup; database: DataSource; replayPool: ComputePool; log: Log },
): DynamicModule {
  const onError = (error: Error): void => log.outage('The queue', error);
  return {
    module: CoordinatorModule,
    global: true,
    imports: [producerModule({ databaseUrl, redisUrl, engine: ENGINE_VERSION, onError })],
    providers: [
      { provide: Setup, useValue: setup },
      { provide: DataSource, useValue: database },
      { provide: ComputePool, useValue: replayPool },
      { provide: Log, useValue: log },
    ],
    exports: [Setup, DataSource, Log],
  };
}

async function listen(app: NestFastifyApplication, host: string, port: number): Promise<string> {
  await app.init();
  await app.listen(port, host).catch((error: NodeJS.ErrnoException) => {
    const cause = error.code === 'EADDRINUSE' ? 'the port is in use. Choose another with --port' : describeError(error);
    throw new ServiceError(`Cannot listen on ${host}, port ${port}: ${cause}.`);
  });
  // An address that means "all" is not one to call.
  const name = ['0.0.0.0', '::'].includes(host) ? '127.0.0.1' : host;
  return `http://${name.includes(':') ? `[${name}]` : name}:${(app.getHttpServer().address() as AddressInfo).port}`;
}
