import { fileURLToPath } from 'node:url';
import {
  Child,
  querySql,
  startPostgres,
  startRedis,
  TAILRUN_BIN,
  TestCluster,
  type TestCoordinator,
  type TestPostgres,
  type TestRedis,
  type TestWorker,
} from '@tailrun/testing';
import { HUB_ADDRESS, SUBNET, type Network } from './network';

export const PLUGIN = fileURLToPath(new URL('./sleepy-call.js', import.meta.url));

const COORDINATORS = 2;
const STARTS = 30;

/** A process that starts while a service is down exits. A supervisor would start it again, and so does this. */
async function supervised<Started>(start: () => Promise<Started>): Promise<Started> {
  for (let attempt = 1; attempt < STARTS; attempt++) {
    try {
      return await start();
    } catch (error) {
      console.log(`   Starting again after: ${(error as Error).message.trim().split('\n').at(-1)}`);
    }
  }
  return start();
}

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
    const rules = ['127.0.0.1/32', SUBNET].map((source) => `('host all all ${source} scram-sha-256')`);
    await querySql(postgres.url, `COPY (VALUES ${rules.join()}) TO '${hba_file}'`);
    await postgres.restart();
    const rig = new Rig(network, postgres, await startRedis({ bind: HUB_ADDRESS, 'protected-mode': 'no' }));
    await Promise.all([
      ...Array.from({ length: COORDINATORS }, (_, index) => rig.startCoordinator(index)),
      ...Array.from({ length: network.hosts }, (_, host) => rig.startWorker(host)),
    ]);
    return rig;
  }

  async startCoordinator(index: number): Promise<void> {
    this.coordinators[index] = await supervised(() => this.cluster.startCoordinator());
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
    this.workers[host] = await supervised(() => this.cluster.adoptWorker(new Child('ip', command, { env })));
  }

  async stop(): Promise<void> {
    await this.cluster.stop();
    await Promise.all([this.redis.stop(), this.postgres.stop()]);
  }
}
