// A cluster is upgraded in mid-experiment, while the real processes of 1.0.0 stay connected.
import { join } from 'node:path';
import { TailrunClient } from '@tailrun/client';
import { loadPlugins } from '@tailrun/compute/plugins';
import { ENGINE_VERSION } from '@tailrun/pricing';
import {
  allRuns,
  bitsOf,
  buildCommit,
  Child,
  FIRST_RELEASE,
  freePort,
  hasCommit,
  SLEEPY_ENV,
  SLEEPY_PLUGIN,
  sleepySweep,
  startPostgres,
  TestCluster,
  tinySweep,
  trueRuns,
  waitFor,
  waitForEnd,
} from '@tailrun/testing';
import { expect, onTestFinished, test } from 'vitest';

test('1.0.0 goes on beside the new coordinator, and new workers finish what it began', async ({ skip }) => {
  skip(!hasCommit(FIRST_RELEASE), `This clone lacks commit ${FIRST_RELEASE}, from which 1.0.0 is built`);
  const dist = buildCommit(FIRST_RELEASE);
  const postgres = await startPostgres();
  const cluster = new TestCluster({ databaseUrl: postgres.url, env: SLEEPY_ENV });
  const startOld = (...args: string[]) => {
    const child = new Child(process.execPath, [join(dist, 'tailrun.js'), ...args], { env: cluster.env });
    onTestFinished(async () => void (await child.stop('SIGKILL')));
    return child;
  };
  onTestFinished(async () => {
    await cluster.stop();
    await postgres.stop();
  });

  const port = await freePort();
  await startOld('serve', '--cores=0', `--port=${port}`).waitForOutput(/Dashboard and API at/);
  const old = new TailrunClient({ url: `http://127.0.0.1:${port}` });
  const oldWorker = await cluster.adoptWorker(startOld('worker', '--cores=1'));
  const run = async (client: TailrunClient, spec: object) => {
    const { id } = await client.submit(spec);
    await waitForEnd(client, id);
    return id;
  };
  await run(old, tinySweep({ runs: 3 }));

  // It is far too long to end, so that the upgrade finds batches at the worker and in the queue on any machine.
  const endless = sleepySweep(100, { sweep: undefined, runs: 100_000 });
  const { id } = await old.submit(endless);
  await waitFor('the first runs', async () => (await old.experiment(id)).progress.done);
  const { client } = await cluster.startCoordinator();
  expect((await client.workers()).items).toMatchObject([{ engine: '1', state: 'incompatible' }]);

  // Whether 1.0.0 computes or copies a run after the migration, it is of engine 1.
  const late = await run(old, tinySweep({ runs: 5 }));
  expect((await client.result(late)).points.map(({ reused }) => reused)).toEqual([3, 3, 3]);
  expect((await allRuns(client, late)).map(({ engine }) => engine)).toEqual(Array(15).fill('1'));

  const before = await allRuns(client, id);
  const newWorker = await cluster.startWorker();
  await waitFor('a new run', async () => (await allRuns(client, id)).some(({ engine }) => engine !== '1'));
  const heldByOld = () => cluster.query('SELECT FROM batches WHERE worker_id = $1', [oldWorker.id]);
  await waitFor("the old worker's last batch", async () => (await heldByOld()).length === 0);
  await client.control(id, 'cancel');

  const runs = await allRuns(client, id);
  expect(runs).toEqual(expect.arrayContaining(before));
  expect(new Set(runs.map(({ worker, engine }) => `${worker} ${engine}`))).toEqual(
    new Set([`${oldWorker.id} 1`, `${newWorker.id} ${ENGINE_VERSION}`]),
  );
  expect((await client.experiment(id)).progress).toMatchObject({ done: runs.length, failed: 0 });
  const [{ waiting }] = await cluster.query<{ waiting: number }>(
    'SELECT sum(to_run - from_run)::int AS waiting FROM backlog',
  );
  expect(runs.length + waiting).toBe(100_000);
  const point = await client.point(id, 0);
  expect(point.warnings.map(({ code }) => code)).toContain('mixed-engines');

  // Each run has the bits of its own engine: the library of 1.0.0 recomputes the old ones, as `replay` says.
  const plugins = await loadPlugins([SLEEPY_PLUGIN]);
  const library = await import(join(dist, 'index.js'));
  const truth = trueRuns({ ...endless, runs: runs.at(-1)!.run + 1 }, { plugins });
  const recomputed = runs.map(({ run, engine }) =>
    engine === '1' ? { ...truth[run], ...library.estimate(point, { seed: truth[run].seed, plugins }) } : truth[run],
  );
  expect(bitsOf(runs)).toEqual(bitsOf(recomputed));

  // 1.0.0 would copy a new run as one of its own, so it must not find the fullest point once that has moved on.
  await client.extend(late, 8);
  await waitForEnd(client, late);
  await newWorker.process.stop();
  const last = await run(old, tinySweep({ runs: 8 }));
  expect(new Set((await allRuns(client, last)).map(({ worker }) => worker))).toEqual(new Set([oldWorker.id]));
});
