import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { TailrunClient } from '@tailrun/client';
import { LEASE_SECONDS } from '@tailrun/store';
import {
  allRuns,
  Child,
  isRunning,
  runTailrun,
  spawnTailrun,
  startPostgres,
  startRedis,
  TAILRUN_BIN,
  temporaryFolder,
  TestCluster,
  tinySweep,
  waitFor,
  waitForEnd,
  type TestPostgres,
} from '@tailrun/testing';
import { afterAll, beforeAll, describe, expect, test, type TestContext } from 'vitest';
import { descendantsOf } from '../cli/fixtures';

const PLUGIN = { args: ['--plugin', join(import.meta.dirname, 'troubled-contract.js')] };

let postgres: TestPostgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.stop());

async function setUp({ onTestFinished }: TestContext, redisUrl?: string) {
  const folder = temporaryFolder();
  const env = { TROUBLE_FOLDER: folder, TAILRUN_RUN_MEMORY_MB: '200' };
  const cluster = new TestCluster({ databaseUrl: await postgres.createDatabase(), redisUrl, env });
  onTestFinished(() => cluster.stop());
  const started = join(folder, 'started');
  return {
    cluster,
    tell: (word: string) => writeFileSync(join(folder, word), ''),
    /** The compute processes in which the waiting run has been started. */
    starts: () => (existsSync(started) ? readFileSync(started, 'utf8').trim().split('\n').map(Number) : []),
  };
}

/** One run at each point, all of them so cheap that they set out in one batch. */
function troubled(troubles: string[], fields: object = {}): object {
  return tinySweep({
    contract: { type: 'troubled', monitoring: 1, maturity: 1 },
    sweep: { 'contract.trouble, contract.strike': troubles.map((trouble, index) => [trouble, 90 + index]) },
    runs: 1,
    ...fields,
  });
}

async function errorsOf(client: TailrunClient, experiment: object): Promise<(string | null)[]> {
  const { id } = await client.submit(experiment);
  await waitForEnd(client, id);
  const runs = await allRuns(client, id);
  for (const { error, seed } of runs) if (error) expect(error).toContain(`seed ${seed}`);
  return runs.map(({ error }) => error);
}

const noticesOf = async (client: TailrunClient, id: string) => (await client.experiment(id)).notices;

describe.concurrent('workers', () => {
  test('a run that throws, exits or hangs fails alone, with its cause', async (context) => {
    const { cluster } = await setUp(context);
    const { client } = await cluster.startCoordinator({ cores: 1, ...PLUGIN });
    const troubles = ['none', 'throws', 'exits', 'none', 'hangs', 'none'];
    expect(await errorsOf(client, troubled(troubles, { timeoutSeconds: 3 }))).toEqual([
      null,
      expect.stringContaining('Bad \ufffd payoff'),
      expect.stringMatching(/exit code 3.*tried 3 times/),
      null,
      expect.stringContaining('timeoutSeconds of 3'),
      null,
    ]);
  });

  test('so does one that exhausts memory, on the heap or off it', async (context) => {
    const { cluster } = await setUp(context);
    const { client } = await cluster.startCoordinator({ cores: 1, ...PLUGIN });
    const outOfMemory = expect.stringContaining('out of memory: the limit is 200 MB');
    const errors = await errorsOf(client, troubled(['none', 'fillsHeap', 'fillsBuffers', 'none']));
    expect(errors).toEqual([null, outOfMemory, outOfMemory, null]);
  });

  test('a failure shows, is never reused, and holds its wave until a retry with the same seed', async (context) => {
    const { cluster, tell } = await setUp(context);
    const { client } = await cluster.startCoordinator({ cores: 1, ...PLUGIN });
    const experiment = troubled(['none', 'throws'], { runs: { relativeError: 1e-6, min: 3, max: 12 } });
    const { id } = await client.submit(experiment);
    expect(await waitForEnd(client, id)).toMatchObject({
      status: 'failed',
      progress: { total: 15, done: 12, failed: 3 },
    });
    const point = await client.point(id, 1);
    expect(point).toMatchObject({ runs: 0, failed: 3, mean: null });
    expect(point.warnings[0].message).toContain('payoff');
    const failedSeeds = (await client.runs(id, { point: 1 })).items.map(({ seed }) => seed);

    tell('mended');
    const again = await client.submit(experiment);
    expect((await waitForEnd(client, again.id)).status).toBe('completed');
    expect((await client.result(again.id)).points.map(({ reused }) => reused)).toEqual([12, 0]);
    await client.delete(again.id);

    await client.control(id, 'retry');
    expect(await waitForEnd(client, id)).toMatchObject({
      status: 'completed',
      progress: { total: 24, done: 24, failed: 0 },
    });
    expect((await client.runs(id, { point: 1, limit: 3 })).items.map(({ seed }) => seed)).toEqual(failedSeeds);
  });

  test('a run longer than the lock is not repeated, even if Redis forgets its job', async (context) => {
    const redis = await startRedis();
    context.onTestFinished(() => redis.stop());
    const { cluster, starts, tell } = await setUp(context, redis.url);
    const { client } = await cluster.startCoordinator({ cores: 2, ...PLUGIN });
    const { id } = await client.submit(troubled(['waits']));
    await waitFor('the run to start', () => starts().length);
    // What is tested is that nothing happens, so there is no condition to wait for.
    await sleep(1200 * LEASE_SECONDS);
    await redis.restart();
    await sleep(600 * LEASE_SECONDS);
    tell('go');
    expect((await waitForEnd(client, id)).status).toBe('completed');
    expect(starts()).toHaveLength(1);
  });

  test('SIGTERM lets a run finish, or hands it back at the deadline; no compute process outlives its worker', async (context) => {
    const { cluster, starts, tell } = await setUp(context);
    const [{ client }, hasty] = await Promise.all([
      cluster.startCoordinator(PLUGIN),
      cluster.startWorker({ ...PLUGIN, env: { TAILRUN_DRAIN_SECONDS: '0.5' } }),
    ]);
    const { id } = await client.submit(troubled(['none', 'waits']));
    await waitFor('the run to start', () => starts().length === 1);
    expect((await hasty.process.stop('SIGTERM')).code).toBe(0);
    expect(isRunning(starts()[0])).toBe(false);
    expect(await allRuns(client, id)).toMatchObject([{ point: 0, worker: hasty.id }]);
    expect(await noticesOf(client, id)).toMatchObject([{ code: 'no-workers' }]);

    const patient = await cluster.startWorker({ ...PLUGIN, env: { TAILRUN_DRAIN_SECONDS: '150' } });
    await waitFor('the run to start again', () => starts().length === 2);
    patient.process.signal('SIGTERM', { group: true });
    await waitFor('the drain to show', async () => (await client.workers()).items[0].state === 'draining');
    tell('go');
    expect((await patient.process.exited).code).toBe(0);
    expect((await waitForEnd(client, id)).status).toBe('completed');
    expect((await allRuns(client, id))[1].worker).toBe(patient.id);
  });

  test('a worker in a batch job keeps to what it is given, and leaves when idle but not in a long run', async (context) => {
    const { cluster, starts, tell } = await setUp(context);
    const { client } = await cluster.startCoordinator(PLUGIN);
    const { id } = await client.submit(troubled(['waits', 'fillsBuffers']));
    const job = { SLURM_CPUS_PER_TASK: '1', SLURM_MEM_PER_CPU: '400', TAILRUN_RUN_MEMORY_MB: '' };
    const args = ['worker', '--exit-when-idle', '0', ...PLUGIN.args];
    const worker = await cluster.adoptWorker(spawnTailrun(args, { env: { ...cluster.env, ...job } }));
    await waitFor('the run to start', () => starts().length);
    await waitFor('it to outlast any patience', async () => (await client.workers()).items[0].activity[0]?.seconds > 7);
    expect((await client.workers()).items).toMatchObject([{ cores: 1, state: 'ready' }]);

    tell('go');
    expect((await worker.process.exited).code).toBe(0);
    expect((await allRuns(client, id)).map(({ error }) => error)).toEqual([
      null,
      expect.stringContaining("the limit is 200 MB (all that this worker's runs"),
    ]);
    expect((await client.workers({ lost: true })).items).toEqual([]);
  });

  test("a time limit that signals all of a worker's processes, a user's program first, fails no run", async (context) => {
    const { cluster, starts, tell } = await setUp(context);
    const manifest = join(temporaryFolder(), 'waiting.json');
    const script = `cd "$TROUBLE_FOLDER"; echo $$ >>started; until [ -e go ]; do sleep 0.1; done; echo '{"estimate": 1}'`;
    writeFileSync(manifest, JSON.stringify({ type: 'waiting', command: ['sh', '-c', script] }));
    const loading = { args: ['--plugin', manifest] };
    const [{ client }, first] = await Promise.all([cluster.startCoordinator(loading), cluster.startWorker(loading)]);
    const { id } = await client.submit(tinySweep({ estimator: 'waiting', sweep: undefined, runs: 1 }));
    await waitFor('the program to start', () => starts().length);
    const pids = [starts()[0], first.process.pid, ...descendantsOf(first.process.pid)];
    spawnSync('kill', ['-TERM', ...pids.map(String)]);
    expect((await first.process.exited).code).toBe(0);
    expect(await allRuns(client, id)).toEqual([]);

    tell('go');
    await cluster.startWorker(loading);
    expect(await waitForEnd(client, id)).toMatchObject({ status: 'completed', progress: { done: 1, failed: 0 } });
  });

  test('a compute process in mid-run ends with a worker that is killed, and a run that keeps losing them fails', async (context) => {
    const { cluster, starts } = await setUp(context);
    const [{ client }, worker] = await Promise.all([cluster.startCoordinator(PLUGIN), cluster.startWorker(PLUGIN)]);
    const { id } = await client.submit(troubled(['waits']));
    await waitFor('the run to start', () => starts().length);
    await cluster.query(`UPDATE batches SET ranges = '[{"point": 0, "from": 0, "to": 1, "faults": 0, "losses": 9}]'`);
    await worker.process.stop('SIGKILL');
    await waitFor('the compute process to end', () => !isRunning(starts()[0]));
    expect((await waitForEnd(client, id)).status).toBe('failed');
    expect((await allRuns(client, id))[0].error).toContain('10 workers vanished');
  });

  test('a worker shows its run; one that is lost is logged once and stays on view, and one that stops is not', async (context) => {
    const { cluster, starts } = await setUp(context);
    const [coordinator, worker, leaver] = await Promise.all([
      cluster.startCoordinator(PLUGIN),
      cluster.startWorker(PLUGIN),
      cluster.startWorker(),
    ]);
    const { client } = coordinator;
    await leaver.process.stop('SIGTERM');
    const { id } = await client.submit(troubled(['none', 'waits'], { name: 'stuck' }));
    await waitFor('the run to start', () => starts().length);
    await waitFor('the run to age', async () => (await client.workers()).items[0].activity[0]?.seconds > 1);
    const activity = [{ experiment: { id, name: 'stuck' }, cores: 1, point: 1, run: 0 }];
    expect((await client.workers({ lost: true })).items).toMatchObject([{ id: worker.id, state: 'ready', activity }]);

    worker.process.signal('SIGSTOP');
    await coordinator.process.waitForOutput(new RegExp(`"worker":"${worker.id}".*${id}.*A worker was lost`));
    expect((await client.workers()).items).toEqual([]);
    expect((await client.workers({ lost: true })).items).toMatchObject([{ state: 'lost', busyCores: 0, activity }]);
    const { stdout } = await runTailrun(['workers'], { env: { TAILRUN_URL: coordinator.url } });
    expect(stdout).toMatch(/ lost .* stuck on 1 core, point 1, run 0 for [\d.]+ s/);

    worker.process.signal('SIGCONT');
    await coordinator.process.waitForOutput(/A lost worker is back/);
    expect(coordinator.process.stderr.match(/A worker was lost/g)).toHaveLength(1);
  });

  test('a worker whose plug-in was edited under it fails no run, and says why it takes none', async (context) => {
    const { cluster, starts, tell } = await setUp(context);
    const copy = join(temporaryFolder(), 'copy.js');
    cpSync(PLUGIN.args[1], copy);
    const { client } = await cluster.startCoordinator({ cores: 1, args: ['--plugin', copy] });
    const { id } = await client.submit(troubled(['waits']));
    await waitFor('the run to start', () => starts().length);
    appendFileSync(copy, '// edited');
    process.kill(starts()[0], 'SIGKILL');
    await waitFor('the notice', async () => (await noticesOf(client, id))[0]?.message.includes('changed on its disk'));

    tell('go');
    cpSync(PLUGIN.args[1], copy);
    expect((await waitForEnd(client, id)).status).toBe('completed');
  });

  test('a worker takes no runs of another engine or of a plug-in that it lacks, and the user is told', async (context) => {
    const { cluster } = await setUp(context);
    const other = new Child(process.execPath, [buildWithEngine('other'), 'worker', '--cores=1'], { env: cluster.env });
    const [{ client }] = await Promise.all([cluster.startCoordinator(PLUGIN), cluster.adoptWorker(other)]);
    const contracts = [
      tinySweep().contract,
      { type: 'troubled', trouble: 'none', strike: 1, monitoring: 1, maturity: 1 },
    ];
    const { id } = await client.submit(tinySweep({ contract: undefined, sweep: { contract: contracts.reverse() } }));
    const engineReason = expect.stringContaining('engine version other');
    expect((await client.workers()).items).toMatchObject([{ state: 'incompatible', reason: engineReason }]);
    expect(await noticesOf(client, id)).toEqual([{ code: 'no-workers', message: engineReason }]);

    const plain = await cluster.startWorker();
    await waitFor('the built-in point', async () => (await client.experiment(id)).progress.done === 20);
    expect(await noticesOf(client, id)).toEqual([
      { code: 'missing-plugin', message: expect.stringContaining('"troubled"') },
    ]);

    const equipped = await cluster.startWorker(PLUGIN);
    await waitForEnd(client, id);
    const workersByPoint = new Set((await allRuns(client, id)).map(({ point, worker }) => `${point} ${worker}`));
    expect([...workersByPoint]).toEqual([`0 ${equipped.id}`, `1 ${plain.id}`]);
  });
});

/** A copy of the built command, as a release with another engine version would be. */
function buildWithEngine(version: string): string {
  const [folder, dist] = [temporaryFolder(), dirname(TAILRUN_BIN)];
  cpSync(join(dist, '../package.json'), join(folder, 'package.json'));
  symlinkSync(join(dist, '../node_modules'), join(folder, 'node_modules'), 'junction');
  cpSync(dist, join(folder, 'dist'), { recursive: true });
  for (const name of readdirSync(dist).filter((name) => name.endsWith('.js'))) {
    const text = readFileSync(join(dist, name), 'utf8');
    writeFileSync(join(folder, 'dist', name), text.replace(/(ENGINE_VERSION = )"[^"]*"/, `$1"${version}"`));
  }
  return join(folder, 'dist/tailrun.js');
}
