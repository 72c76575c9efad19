import { collect, everyItem, TailrunClient } from '@tailrun/client';
import { hasEnded, type ExperimentInfo, type RunResult } from '@tailrun/documents';
import { freePort } from '@tailrun/embedded';
import type { Child } from './child';
import { waitFor } from './poll';
import { querySql } from './postgres';
import { serveTailrun, spawnTailrun } from './tailrun';

export interface ClusterServices {
  databaseUrl: string;
  /** Without it, BullMQ runs on Postgres. */
  redisUrl?: string;
  /** Further variables for every process. */
  env?: Record<string, string>;
}

export interface TestCoordinator {
  url: string;
  port: number;
  process: Child;
  client: TailrunClient;
}

export interface TestWorker {
  id: string;
  process: Child;
}

/** Coordinators and workers as real processes of the built command, on the given services. */
export class TestCluster {
  readonly env: Record<string, string>;
  private readonly processes: Child[] = [];

  constructor(readonly services: ClusterServices) {
    const { databaseUrl, redisUrl, env } = services;
    this.env = { TAILRUN_DATABASE_URL: databaseUrl, ...(redisUrl && { TAILRUN_REDIS_URL: redisUrl }), ...env };
  }

  async startCoordinator({ cores = 0, port = 0, args = [] as string[] } = {}): Promise<TestCoordinator> {
    const options = { env: this.env, port: port || (await freePort()) };
    const served = await serveTailrun(['--cores', String(cores), ...args], options);
    this.processes.push(served.process);
    return { ...served, client: new TailrunClient({ url: served.url, token: this.env.TAILRUN_TOKEN }) };
  }

  startWorker({ cores = 1, args = [] as string[], env = {} } = {}): Promise<TestWorker> {
    return this.adoptWorker(
      spawnTailrun(['worker', '--cores', String(cores), ...args], { env: { ...this.env, ...env } }),
    );
  }

  /** Waits until a worker that was started in some other way is ready, and stops it with the rest. */
  async adoptWorker(process: Child): Promise<TestWorker> {
    this.processes.push(process);
    const [, id] = await process.waitForOutput(/"worker":"([^"]+)".*Worker ready/);
    return { id, process };
  }

  query<Row extends object>(sql: string, values?: unknown[]): Promise<Row[]> {
    return querySql<Row>(this.services.databaseUrl, sql, values);
  }

  async stop(): Promise<void> {
    await Promise.all(this.processes.splice(0).map((process) => process.stop('SIGKILL')));
  }
}

export function waitForEnd(client: TailrunClient, id: string, timeoutMs = 150_000): Promise<ExperimentInfo> {
  const ended = async (): Promise<ExperimentInfo | false> => {
    const info = await client.experiment(id);
    return hasEnded(info.status) && info;
  };
  return waitFor('the experiment to end', ended, { timeoutMs, intervalMs: 100 });
}

export function allRuns(client: TailrunClient, id: string): Promise<RunResult[]> {
  return collect(everyItem((cursor) => client.runs(id, { cursor, limit: 10_000 })));
}
