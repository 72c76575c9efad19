import { appendFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import {
  Child,
  querySql,
  startPostgres,
  startRedis,
  TAILRUN_BIN,
  TestCluster,
  waitFor,
  type TestCoordinator,
  type TestPostgres,
  type TestRedis,
  type TestWorker,
} from '@tailrun/testing';
import { HUB_ADDRESS, SUBNET, type Network } from './network';

export const PLUGIN = fileURLToPath(new URL('./sleepy-call.js', import.meta.url));

const COORDINATORS = 2;
/** A process that starts while a service is down exits. A supervisor would start it again, and so does the rig. */
const RESTARTS = { timeoutMs: 600_000, intervalMs: 1000 };

/** Postgres, Redis and the coordinators in the hub's namespace, where this must run, and a worker in each other one. */
export class Rig {
  readonly coordinators: TestCoordinator[] = [];
  readonly workers: TestWorker[] = [];
  readonly cluster: TestCluster;

  private constructor(
    readonly network: Network,
    readonly postgres: TestPostgres,
    readonly redis: TestRedis,
  ) {
    const [databaseUrl, redisUrl] = [postgres.url, redis.url].map((url) => url.replace('127.0.0.1', HUB_ADDRESS));
    this.cluster = new TestCluster({ databaseUrl, redisUrl, env: { TAILRUN_PLUGINS: PLUGIN, SOAK_NAPS: 'yes' } });
  }

  static async start(network: Network): Promise<Rig> {
    const postgres = await startPostgres({ settings: { listen_addresses: `127.0.0.1,${HUB_ADDRESS}` } });
    const [{ hba_file }] = await querySql<{ hba_file: string }>(postgres.url, 'SHOW hba_file');
    appendFileSync(hba_file, `\nhost all all ${SUBNET} scram-sha-256\n`);
    await postgres.restart();
    const rig = new Rig(network, postgres, await startRedis({ bind: HUB_ADDRESS, 'protected-mode': 'no' }));
    for (let index = 0; index < COORDINATORS; index++) await rig.startCoordinator(index);
    for (let host = 0; host < network.hosts; host++) await rig.startWorker(host);
    return rig;
  }

  async startCoordinator(index: number): Promise<void> {
    this.coordinators[index] = await waitFor('a coordinator to start', () => this.cluster.startCoordinator(), RESTARTS);
  }

  async startWorker(host: number): Promise<void> {
    const command = [
      'netns',
      'exec',
      this.network.namespaceOf(host),
      process.execPath,
      TAILRUN_BIN,
      'worker',
      '--cores=1',
    ];
    const env = { PATH: process.env.PATH, ...this.cluster.env };
    const start = (): Promise<TestWorker> => this.cluster.adoptWorker(new Child('ip', command, { env }));
    this.workers[host] = await waitFor('a worker to start', start, RESTARTS);
  }

  async stop(): Promise<void> {
    await this.cluster.stop();
    await Promise.all([this.redis.stop(), this.postgres.stop()]);
  }
}
