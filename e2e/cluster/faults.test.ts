import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { TailrunClient } from '@tailrun/client';
import {
  allRuns,
  bitsOf,
  meansOf,
  runTailrun,
  slowSweep,
  spawnTailrun,
  startPostgres,
  startRedis,
  temporaryFolder,
  TestCluster,
  trueRuns,
  waitFor,
  waitForEnd,
  wideSweep,
  type RunBits,
  type TestPostgres,
  type TestWorker,
} from '@tailrun/testing';
import { afterAll, beforeAll, describe, expect, test, type TestContext } from 'vitest';

const SWEEP = wideSweep({ name: 'sweep' });
const TOTAL = 4000;
/** The promise to users. It rests on timers of 10 s and less, so a loaded machine keeps it too. */
const RESUMES = { timeoutMs: 30_000 };

let truth: RunBits[];
let shared: TestPostgres;

beforeAll(async () => {
  shared = await startPostgres();
  truth = trueRuns(SWEEP);
});
afterAll(() => shared.stop());

async function setUp({ onTestFinished }: TestContext, { ownPostgres = false, withRedis = true } = {}) {
  const postgres = ownPostgres ? await startPostgres() : shared;
  const redis = withRedis ? await startRedis() : undefined;
  const cluster = new TestCluster({
    databaseUrl: await postgres.createDatabase(),
    redisUrl: redis?.url,
    env: { TAILRUN_DRAIN_SECONDS: '1' },
  });
  onTestFinished(async () => {
    await cluster.stop();
    await Promise.all([redis?.stop(), ownPostgres && postgres.stop()]);
  });
  const [coordinator, worker] = await Promise.all([cluster.startCoordinator(), cluster.startWorker()]);
  return { postgres, redis: redis!, cluster, coordinator, worker, client: coordinator.client };
}

async function doneOf(client: TailrunClient): Promise<number> {
  return (await client.experiment('sweep')).progress.done;
}

async function submitAndGetUnderWay(client: TailrunClient): Promise<void> {
  await client.submit(SWEEP);
  await waitFor('the first runs', () => doneOf(client));
}

async function storedRuns(cluster: TestCluster): Promise<number> {
  return (await cluster.query<{ count: number }>('SELECT count(*)::int FROM runs'))[0].count;
}

/** Fails unless the fault came in mid-sweep, and work goes on after it. */
async function expectToResume(cluster: TestCluster): Promise<void> {
  const before = await storedRuns(cluster);
  expect(before).toBeLessThan(TOTAL);
  await waitFor('work to resume', async () => (await storedRuns(cluster)) > before, RESUMES);
}

/** Stops the worker and its compute process at a moment when it holds a batch, and gives that batch's id. */
async function freezeWithBatch(cluster: TestCluster, worker: TestWorker): Promise<string> {
  const held = async () =>
    (
      await cluster.query<{ id: string }>('SELECT id FROM batches WHERE worker_id = $1 AND outcome IS NULL', [
        worker.id,
      ])
    )[0]?.id;
  return waitFor('the worker to hold a batch', async () => {
    worker.process.signal('SIGSTOP', { group: true });
    // Twice, since a statement that it had already sent may be under way.
    const batch = (await held()) && (await held());
    if (!batch) worker.process.signal('SIGCONT', { group: true });
    return batch;
  });
}

async function waitUntilTakenBack(cluster: TestCluster, batch: string): Promise<void> {
  const isGone = async () => (await cluster.query('SELECT FROM batches WHERE id = $1', [batch])).length === 0;
  await waitFor('the batch to be taken back', isGone, RESUMES);
}

/** Every run once and bit for bit, and counts and summaries that agree with them. */
async function expectUndisturbedResult(client: TailrunClient): Promise<void> {
  const { status, progress } = await waitForEnd(client, 'sweep');
  expect({ status, progress }).toEqual({ status: 'completed', progress: { total: TOTAL, done: TOTAL, failed: 0 } });
  const runs = await allRuns(client, 'sweep');
  expect(bitsOf(runs)).toEqual(truth);

  const { points } = await client.result('sweep');
  expect(points.map(({ mean }) => mean)).toEqual(meansOf(SWEEP, runs));
}

describe.concurrent('in mid-sweep', () => {
  test('a worker is killed', async (context) => {
    const { cluster, client, worker } = await setUp(context);
    await submitAndGetUnderWay(client);
    const batch = await freezeWithBatch(cluster, worker);
    worker.process.signal('SIGKILL');
    worker.process.signal('SIGCONT', { group: true });
    await cluster.startWorker();
    await waitUntilTakenBack(cluster, batch);
    await expectUndisturbedResult(client);
  });

  test('a worker freezes past its lease and thaws', async (context) => {
    const { cluster, client, worker } = await setUp(context);
    await submitAndGetUnderWay(client);
    const batch = await freezeWithBatch(cluster, worker);
    const standIn = await cluster.startWorker();
    await waitUntilTakenBack(cluster, batch);
    await waitForEnd(client, 'sweep');
    await standIn.process.stop();

    // It now finishes a batch that another has stored. Once it does new work, that is behind it.
    worker.process.signal('SIGCONT', { group: true });
    const { id } = await client.submit(slowSweep(1, { runs: 2 }));
    expect((await waitForEnd(client, id)).status).toBe('completed');
    await expectUndisturbedResult(client);
  });

  test('the coordinator is killed', async (context) => {
    const { cluster, client, coordinator } = await setUp(context);
    await submitAndGetUnderWay(client);
    await coordinator.process.stop('SIGKILL');
    const waiting = 'SELECT coalesce(sum(to_run - from_run), 0)::int AS runs FROM backlog';
    const backlog = async () => (await cluster.query<{ runs: number }>(waiting))[0].runs;
    const before = await backlog();
    expect(before).toBeGreaterThan(0);
    await cluster.startCoordinator({ port: coordinator.port });
    await waitFor('dispatching to resume', async () => (await backlog()) < before, RESUMES);
    await expectUndisturbedResult(client);
  });

  test('Redis is killed and restarted empty', async (context) => {
    const { cluster, client, coordinator, redis } = await setUp(context);
    await submitAndGetUnderWay(client);
    await redis.kill();
    await waitFor(
      'the notice',
      async () => (await client.experiment('sweep')).notices[0]?.code === 'queue-unreachable',
    );
    expect((await fetch(`${coordinator.url}/readyz`)).status).toBe(503);
    await redis.restart();
    await expectToResume(cluster);
    await expectUndisturbedResult(client);
  });

  test.for([
    ['Redis', true],
    ['Postgres', false],
  ] as const)('Postgres crashes and restarts, with the queue on %s', async ([, withRedis], context) => {
    const { cluster, client, coordinator, postgres } = await setUp(context, { ownPostgres: true, withRedis });
    await submitAndGetUnderWay(client);
    await postgres.kill();
    await expect(client.experiment('sweep')).rejects.toMatchObject({ status: 503 });
    expect((await fetch(`${coordinator.url}/healthz`)).status).toBe(200);
    await postgres.restart();
    await expectToResume(cluster);
    await expectUndisturbedResult(client);
  });

  test('two coordinators and two workers share it through Redis', async (context) => {
    const { cluster, client } = await setUp(context);
    const [second] = await Promise.all([cluster.startCoordinator(), cluster.startWorker()]);
    await submitAndGetUnderWay(client);
    await expectUndisturbedResult(second.client);
    const runs = await allRuns(client, 'sweep');
    expect(new Set(runs.map((run) => run.worker)).size).toBe(2);
    // No run was even computed twice.
    await waitFor('the workers to have counted every run once', async () => {
      const { items } = await client.workers();
      return items.reduce((sum, worker) => sum + worker.runsDone, 0) === TOTAL;
    });
  });

  test('SIGTERM still ends a worker and a coordinator when Postgres and Redis are both gone', async (context) => {
    const { client, coordinator, worker, postgres, redis } = await setUp(context, { ownPostgres: true });
    await submitAndGetUnderWay(client);
    await Promise.all([postgres.kill(), redis.kill()]);
    const outcomes = await Promise.all([worker, coordinator].map(({ process }) => process.stop('SIGTERM')));
    expect(outcomes.map(({ code }) => code)).toEqual([0, 0]);
  });

  test('a local run on one core is killed', async () => {
    const folder = temporaryFolder();
    const env = { TAILRUN_HOME: join(folder, 'home'), TAILRUN_LOG_LEVEL: 'debug' };
    writeFileSync(join(folder, 'sweep.json'), JSON.stringify(SWEEP));
    const run = spawnTailrun(['run', join(folder, 'sweep.json'), '--cores', '1'], { env });
    await run.waitForOutput(/Stored a batch/);
    expect((await run.stop('SIGKILL')).stderr).not.toContain('Experiment ended');

    const waited = await runTailrun(['wait', 'sweep', '--cores', '1', '--format', 'json'], { env });
    expect(JSON.parse(waited.stdout).status).toBe('completed');
    const { stdout } = await runTailrun(['runs', 'sweep', '--format', 'json'], { env });
    expect(bitsOf(JSON.parse(stdout))).toEqual(truth);
  });
});
