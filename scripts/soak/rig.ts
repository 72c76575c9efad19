import {
  Child,
  mountSmallDisk,
  SLEEPY_ENV,
  startReplicatedPostgres,
  startReplicatedRedis,
  TAILRUN_BIN,
  TestCluster,
  type Replicated,
  type SmallDisk,
  type TestCoordinator,
  type TestPostgres,
  type TestRedis,
  type TestWorker,
  HUB_ADDRESS,
  type Network,
} from '@tailrun/testing';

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

/**
 * Postgres and Redis, each with a replica, and the coordinators in the hub's namespace, where this must run, and a
 * worker in each other one.
 */
export class Rig {
  readonly coordinators: TestCoordinator[] = [];
  readonly workers: TestWorker[] = [];
  readonly cluster: TestCluster;

  private constructor(
    readonly network: Network,
    readonly postgres: Replicated<TestPostgres>,
    readonly redis: Replicated<TestRedis>,
    private readonly disks: SmallDisk[],
  ) {
    this.cluster = new TestCluster({ databaseUrl: postgres.url, redisUrl: redis.url, env: SLEEPY_ENV });
  }

  static async start(network: Network): Promise<Rig> {
    const disks = [mountSmallDisk(), mountSmallDisk()];
    const postgres = await startReplicatedPostgres({ host: HUB_ADDRESS, folders: disks.map(({ folder }) => folder) });
    const rig = new Rig(network, postgres, await startReplicatedRedis({ host: HUB_ADDRESS }), disks);
    await Promise.all([
      ...Array.from({ length: COORDINATORS }, (_, index) => rig.startCoordinator(index)),
      ...Array.from({ length: network.hosts }, (_, host) => rig.startWorker(host)),
    ]);
    return rig;
  }

  /** Where the primary Postgres keeps its data and its log. */
  get disk(): SmallDisk {
    return this.disks.find(({ folder }) => this.postgres.primary.data.startsWith(folder)) as SmallDisk;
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
