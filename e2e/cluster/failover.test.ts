import { chownSync, mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadPlugins } from '@tailrun/compute/plugins';
import {
  allRuns,
  bitsOf,
  canMount,
  findPgBouncer,
  findRedisServer,
  meansOf,
  mountSmallDisk,
  querySql,
  Relay,
  SLEEPY_ENV,
  SLEEPY_PLUGIN,
  sleepySweep,
  spawnTailrun,
  startPgBouncer,
  startPostgres,
  startRedis,
  startReplicatedPostgres,
  startReplicatedRedis,
  TestCluster,
  tinySweep,
  trueRuns,
  waitFor,
  waitForEnd,
  type TestPostgres,
} from '@tailrun/testing';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, test, type TestContext } from 'vitest';

const SWEEP = sleepySweep(100, { name: 'sweep', runs: 50 });
const TOTAL = 150;
/** More than the worker can have had in hand. */
const FRESH_RUNS = 25;
/** The promise to users. */
const RESUMES = { timeoutMs: 30_000, intervalMs: 250 };
const SPIN_SECONDS = 3;
/** Of attempts in a second, by a coordinator and a worker together. */
const NO_SPIN = 40;

const plugins = await loadPlugins([SLEEPY_PLUGIN]);
let shared: TestPostgres;

beforeAll(async () => {
  // Installing blocks this process, and with it the relays.
  for (const install of [findRedisServer, findPgBouncer]) install();
  shared = await startPostgres();
});
afterAll(() => shared.stop());

async function own<Service extends { stop(): unknown }>(context: TestContext, starting: Promise<Service>) {
  const service = await starting;
  context.onTestFinished(async () => void (await service.stop()));
  return service;
}

/** A coordinator and a worker in mid-sweep. */
async function underWay(context: TestContext, services: { databaseUrl: string; redisUrl?: string }) {
  const cluster = await own(context, Promise.resolve(new TestCluster({ ...services, env: SLEEPY_ENV })));
  const [coordinator, worker] = await Promise.all([cluster.startCoordinator(), cluster.startWorker()]);
  const { client } = coordinator;
  await client.submit(SWEEP);
  await waitFor('the first runs', async () => (await client.experiment('sweep')).progress.done);

  const storedRuns = async () => (await cluster.query<{ count: number }>('SELECT count(*)::int FROM runs'))[0].count;
  const get = (path: string) => fetch(coordinator.url + path);
  return {
    client,
    coordinator,
    worker,

    /** It is not ready for work, says why, and still serves results and metrics. */
    async expectUnready(cause: RegExp) {
      const says = async () => cause.test((await (await get('/readyz')).json()).detail ?? '');
      await waitFor(`/readyz to say ${cause}`, says, RESUMES);
      for (const path of ['/readyz?only=reads', '/api/v1/experiments/sweep/result']) {
        await waitFor(path, async () => (await get(path)).ok, RESUMES);
      }
    },

    async expectNotice(code: string) {
      const isShown = async () => (await client.experiment('sweep')).notices[0]?.code === code;
      await waitFor(`the notice ${code}`, isShown, RESUMES);
    },

    /** Work goes on in time, and ends with every run once and bit for bit. */
    async expectRecovery() {
      const before = await storedRuns();
      expect(before).toBeLessThan(TOTAL - FRESH_RUNS);
      await waitFor('work to resume', async () => (await storedRuns()) > before + FRESH_RUNS, RESUMES);
      await waitFor('readiness', async () => (await get('/readyz')).ok, RESUMES);

      expect((await waitForEnd(client, 'sweep')).progress).toEqual({ total: TOTAL, done: TOTAL, failed: 0 });
      const runs = await allRuns(client, 'sweep');
      expect(bitsOf(runs)).toEqual(trueRuns(SWEEP, { plugins }));
      const { points } = await client.result('sweep');
      expect(points.map(({ mean }) => mean)).toEqual(meansOf(SWEEP, runs, { plugins }));
      for (const { process } of [coordinator, worker]) {
        const lines = process.stderr.trim().split('\n');
        expect(lines.filter((line) => JSON.parse(line).level === 'error')).toEqual([]);
      }
    },
  };
}

async function expectNoSpin(attempts: () => number | Promise<number>) {
  const [before, start] = [await attempts(), performance.now()];
  await sleep(1000 * SPIN_SECONDS);
  expect((1000 * ((await attempts()) - before)) / (performance.now() - start)).toBeLessThan(NO_SPIN);
}

async function redisErrors(redis: Redis): Promise<number> {
  return Number(/total_error_replies:(\d+)/.exec(await redis.info('stats'))![1]);
}

describe.concurrent('in mid-sweep', () => {
  test('Postgres fails over to its standby, with the queue on it', async (context) => {
    const postgres = await own(context, startReplicatedPostgres());
    const scene = await underWay(context, { databaseUrl: postgres.url });
    await postgres.failOver();
    await waitFor('the log to name the cause', () => scene.worker.process.stderr.includes('takes no writes'), RESUMES);
    const readiness = await fetch(`${scene.coordinator.url}/readyz`);
    expect([readiness.status, (await readiness.json()).detail]).toEqual([503, expect.stringContaining('no writes')]);
    await expectNoSpin(() => postgres.address.accepted);
    postgres.moveAddress();
    await scene.expectRecovery();
  });

  test.for(['directly', 'through PgBouncer'])('Postgres is read-only for a while, reached %s', async (way, context) => {
    const direct = await shared.createDatabase();
    const name = new URL(direct).pathname.slice(1);
    const databaseUrl = way === 'directly' ? direct : (await own(context, startPgBouncer(direct))).url;
    const scene = await underWay(context, { databaseUrl, redisUrl: (await own(context, startRedis())).url });

    await querySql(shared.url, `ALTER DATABASE ${name} SET default_transaction_read_only = on`);
    await querySql(shared.url, 'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = $1', [name]);
    await scene.expectUnready(/takes no writes/);
    await scene.expectNotice('database-read-only');
    await querySql(shared.url, `ALTER DATABASE ${name} RESET default_transaction_read_only`);
    await scene.expectRecovery();
  });

  test('Redis fails over to its replica', async (context) => {
    const redis = await own(context, startReplicatedRedis());
    const scene = await underWay(context, { databaseUrl: await shared.createDatabase(), redisUrl: redis.url });
    const demoted = new Redis(redis.primary.url);
    await redis.failOver();
    await scene.expectUnready(/cannot reach the queue/);
    await expectNoSpin(() => redisErrors(demoted)).finally(() => demoted.disconnect());
    redis.moveAddress();
    await scene.expectRecovery();
  });

  test('the connections to Postgres go silent, with the queue on it', async (context) => {
    const relay = await own(context, Relay.start(shared.port));
    const scene = await underWay(context, { databaseUrl: relay.reroute(await shared.createDatabase()) });
    relay.silence();
    const submission = scene.client.submit(tinySweep({ name: 'late', runs: 1 }));
    await scene.expectRecovery();
    expect((await waitForEnd(scene.client, (await submission).id)).status).toBe('completed');
    expect((await scene.client.experiments()).items).toHaveLength(2);
    expect(scene.worker.process.stderr).toContain('went silent');
  });

  test('the connections to Redis go silent', async (context) => {
    const redis = await own(context, startRedis());
    const relay = await own(context, Relay.start(redis.port));
    const databaseUrl = await shared.createDatabase();
    const scene = await underWay(context, { databaseUrl, redisUrl: relay.reroute(redis.url) });
    relay.silence();
    await scene.expectRecovery();
    expect(scene.worker.process.stderr).toContain('The queue did not answer');
  });

  test('Redis runs out of memory', async (context) => {
    const { url } = await own(context, startRedis());
    const scene = await underWay(context, { databaseUrl: await shared.createDatabase(), redisUrl: url });
    const redis = new Redis(url);
    context.onTestFinished(() => redis.disconnect());
    await redis.config('SET', 'maxmemory', 1);
    await scene.expectUnready(/memory or disk is full/);
    await scene.expectNotice('queue-full');
    await expectNoSpin(() => redisErrors(redis));
    await redis.config('SET', 'maxmemory', 0);
    await scene.expectRecovery();
  });

  // Each time, one writer alone meets it: the others' tables are on another disk.
  test.skipIf(!canMount).for([
    ['a worker', 'runs'],
    ['the queue', 'bullmq.event'],
  ])('the disk fills under %s', async ([, table], context) => {
    const databaseUrl = await shared.createDatabase();
    const space = new URL(databaseUrl).pathname.slice(1);
    const disk = mountSmallDisk();
    const location = join(disk.folder, space);
    mkdirSync(location, { mode: 0o700 });
    chownSync(location, statSync(shared.data).uid, statSync(shared.data).gid);
    await querySql(databaseUrl, `CREATE TABLESPACE ${space} LOCATION '${location}'`);
    const scene = await underWay(context, { databaseUrl });

    // The table's next row needs a new page.
    await querySql(databaseUrl, `ALTER TABLE ${table} SET TABLESPACE ${space}, SET (fillfactor = 10)`);
    disk.fill();
    await scene.expectNotice('disk-full');
    await scene.expectUnready(/disk is full/);
    const waiting = spawnTailrun(['wait', 'sweep'], { env: { TAILRUN_URL: scene.coordinator.url } });
    await waiting.waitForOutput(/disk is full/);
    disk.makeRoom();
    await scene.expectRecovery();
    expect((await waiting.exited).code).toBe(0);

    const logs = scene.worker.process.stderr + scene.coordinator.process.stderr;
    expect(logs).toMatch(/disk is full/);
    expect(logs + waiting.stderr).not.toMatch(/cannot reach|did not answer/);
  });
});
