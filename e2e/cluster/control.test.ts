import type { TailrunClient } from '@tailrun/client';
import { planExperiment, runsWanted, summarisePoint } from '@tailrun/experiment';
import { DISPATCH_LOCK, openDatabase } from '@tailrun/store';
import {
  allRuns,
  bitsOf,
  slowSweep,
  startPostgres,
  TestCluster,
  tinySweep,
  trueRuns,
  waitFor,
  waitForEnd,
  wideSweep,
  type TestPostgres,
} from '@tailrun/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

let postgres: TestPostgres;
let cluster: TestCluster;
let client: TailrunClient;
let url: string;

beforeAll(async () => {
  postgres = await startPostgres();
  cluster = new TestCluster({ databaseUrl: postgres.url });
  ({ client, url } = await cluster.startCoordinator({ cores: 1 }));
});
afterAll(async () => {
  await cluster.stop();
  await postgres.stop();
});

async function run(experiment: object, options = {}): Promise<string> {
  const { id } = await client.submit(experiment, options);
  expect((await waitForEnd(client, id)).status).toBe('completed');
  return id;
}

async function withoutDispatching<Result>(work: () => Promise<Result>): Promise<Result> {
  const database = await openDatabase({ url: postgres.url });
  const locked = database.transaction(async (sql) => {
    await sql.query('SELECT pg_advisory_xact_lock($1)', [DISPATCH_LOCK]);
    return work();
  });
  return locked.finally(() => database.destroy());
}

const outcomeOf = (bits) => ({ warnings: [], ...bits });
const doneOf = async (id: string) => (await client.experiment(id)).progress.done;
const reusedOf = async (id: string) => (await client.result(id)).points.map((point) => point.reused);
const batchesOut = async () => (await cluster.query('SELECT FROM batches')).length;

describe('a result', () => {
  test('holds the library’s runs, their statistics and the reference price, in the order written', async () => {
    const sweep = tinySweep({ name: 'whole', sweep: { 'model.volatility': [0.2], 'model.rate': [0.05, 0.05, 0] } });
    const id = await run(sweep);
    expect(bitsOf(await allRuns(client, id))).toEqual(trueRuns(sweep));

    const { points, spec, wallSeconds } = await client.result('whole');
    expect(spec).toEqual(planExperiment(sweep).spec);
    expect(wallSeconds).toBeGreaterThan(0);
    // The repeated rate is one point.
    expect(points.map((point) => JSON.stringify(point.parameters))).toEqual([
      '{"model.volatility":0.2,"model.rate":0.05}',
      '{"model.volatility":0.2,"model.rate":0}',
    ]);
    expect(points[0].reference!.price).toBeCloseTo(10.450583572, 8);
    expect(points[0]).toMatchObject({ runs: 20, failed: 0, reused: 0 });
    expect(await client.point(id.slice(0, 8), 1)).toEqual(points[1]);
  });

  test('is paged without a gap or a repeat', async () => {
    const id = await run(tinySweep({ seed: 2 }));
    const first = await client.runs(id, { limit: 25 });
    const rest = await client.runs(id, { cursor: first.next! });
    expect([...first.items, ...rest.items]).toEqual(await allRuns(client, id));
    expect(rest.next).toBeNull();
    expect((await client.runs(id, { point: 2 })).items).toEqual(rest.items.slice(15));

    const points = await client.points(id, { limit: 2 });
    expect((await client.points(id, { cursor: points.next! })).items.map(({ index }) => index)).toEqual([2]);
  });

  test('is streamed until it ends', async () => {
    const { id } = await client.submit(slowSweep(2, { seed: 3 }));
    const events = [];
    for await (const info of client.watch(id)) events.push(info);
    expect(events.at(-1)).toMatchObject({ status: 'completed', progress: { total: 60, done: 60, failed: 0 } });
  });

  test('has an error bar at every point long before any point is finished', async () => {
    const strikes = { 'contract.strike': { from: 80, to: 120, count: 10 } };
    const { id } = await client.submit(slowSweep(20, { seed: 4, runs: 10_000, sweep: strikes }));
    await waitFor('the first runs', async () => (await doneOf(id)) >= 50);
    const { points } = await client.result(id);
    await client.delete(id);
    expect(points.filter(({ stdError }) => stdError === null)).toEqual([]);
  });

  test('is listed by status, tag, name and date, newest first', async () => {
    const older = await run(tinySweep({ name: '100% listed', tags: ['listed'], runs: 1 }));
    const newer = await run(tinySweep({ name: 'Also Listed', tags: ['listed'], runs: 1 }));
    const ids = async (filter: object) => (await client.experiments(filter)).items.map(({ id }) => id);
    const today = (await client.experiment(older)).createdAt.slice(0, 10);

    expect(await ids({ tag: 'listed', status: 'completed' })).toEqual([newer, older]);
    expect(await ids({ name: 'LISTED', since: today })).toEqual([newer, older]);
    expect(await ids({ name: '%', until: today })).toEqual([older]);
    expect(await ids({ until: '2000-01-01' })).toEqual([]);
    const { next } = await client.experiments({ tag: 'listed', limit: 1 });
    expect(await ids({ tag: 'listed', cursor: next })).toEqual([older]);
  });
});

describe('reuse', () => {
  test('copies what is stored, computes the rest, and changes no other experiment', async () => {
    const first = await run(tinySweep({ seed: 10 }));
    const before = await client.result(first);
    const wider = tinySweep({ seed: 10, runs: 30, sweep: { 'contract.strike': [120, 110, 90] } });
    const second = await run(wider);
    expect(await reusedOf(second)).toEqual([0, 20, 20]);
    expect(await client.result(first)).toEqual(before);
    expect((await client.point(second, 1)).reference!.price).toBe(before.points[2].reference!.price);

    await client.delete(first);
    await expect(client.experiment(first)).rejects.toMatchObject({ status: 404 });
    expect(await cluster.query('SELECT FROM runs WHERE experiment_id = $1', [first])).toEqual([]);
    expect(bitsOf(await allRuns(client, second))).toEqual(trueRuns(wider));
  });

  test('takes nothing with --fresh, or from other seeds', async () => {
    await run(tinySweep({ seed: 11 }));
    expect(await reusedOf(await run(tinySweep({ seed: 11 }), { fresh: true }))).toEqual([0, 0, 0]);
    expect(await reusedOf(await run(tinySweep({ seed: 11, commonRandomNumbers: true })))).toEqual([0, 0, 0]);
    expect(await reusedOf(await run(tinySweep({ seed: 11 })))).toEqual([20, 20, 20]);
  });

  test('copies a point that is larger than one pass', async () => {
    const large = tinySweep({ seed: 12, runs: 6000, sweep: undefined, estimator: { type: 'mc', samples: 16 } });
    const [first, second] = [await run(large), await run(large)];
    expect(await reusedOf(second)).toEqual([6000]);
    // Its summary is read in pages too.
    const whole = summarisePoint(planExperiment(large).points[0], await allRuns(client, first));
    const { runs, mean, stdError, probability, cpuSeconds } = whole;
    for (const id of [first, second]) {
      expect(await client.point(id, 0)).toMatchObject({ runs, mean, stdError, probability, cpuSeconds });
    }
  });
});

test('a precision target adds the waves that the rule asks for, whatever is already stored', async () => {
  const target = { relativeError: 0.012, min: 5, max: 120 };
  const sweep = tinySweep({ seed: 20, runs: target, sweep: { 'contract.strike': [50, 100, 140] } });
  const truth = trueRuns({ ...sweep, runs: target.max });
  const expected = [0, 1, 2].map((point) => {
    const own = truth.filter((run) => run.point === point);
    let count = 0;
    const summary = () => summarisePoint(planExperiment(sweep).points[point], own.slice(0, count).map(outcomeOf));
    for (let wanted = target.min; wanted > count; wanted = runsWanted(target, summary())) count = wanted;
    return own.slice(0, count);
  });
  const counts = expected.map((runs) => runs.length);
  expect(counts[1]).toBeGreaterThan(4 * target.min);
  expect(counts[1]).toBeLessThan(counts[2]);

  const id = await run(sweep);
  expect(bitsOf(await allRuns(client, id))).toEqual(expected.flat());
  expect((await client.point(id, 2)).warnings.map(({ code }) => code)).toContain('max-runs');

  await run({ ...sweep, runs: 200 });
  expect(await reusedOf(await run(sweep))).toEqual(counts);
});

describe('commands', () => {
  test('pause, cancel and resume keep every stored run, and end as if they had not been given', async () => {
    const sweep = wideSweep({ seed: 30 });
    const { id } = await client.submit(sweep);
    await waitFor('the first runs', () => doneOf(id));
    expect((await client.control(id, 'pause')).status).toBe('paused');
    await waitFor('the batch in progress to be counted', async () => (await batchesOut()) === 0);

    const atPause = await doneOf(id);
    await run(tinySweep({ seed: 31 }));
    expect(await doneOf(id)).toBe(atPause);
    expect((await client.result(id)).points.reduce((sum, point) => sum + point.runs, 0)).toBe(atPause);

    await client.control(id, 'resume');
    await waitFor('batches to go out', batchesOut);
    expect((await client.control(id, 'cancel')).status).toBe('cancelled');
    await expect(client.control(id, 'pause')).rejects.toMatchObject({ status: 409 });

    await client.control(id, 'resume');
    expect((await waitForEnd(client, id)).progress).toEqual({ total: 4000, done: 4000, failed: 0 });
    expect(bitsOf(await allRuns(client, id))).toEqual(trueRuns(sweep));
  });

  test.each(['pause', 'cancel', 'delete'] as const)('%s loses no run from the metrics', async (command) => {
    const counted = async () => {
      const metrics = await (await fetch(`${url}/metrics`)).text();
      return Number(/^tailrun_runs_total\{outcome="done"\} (\d+)/m.exec(metrics)?.[1] ?? 0);
    };
    const before = await counted();
    const { id } = await client.submit(tinySweep({ runs: 100_000 }), { fresh: true });
    await waitFor('batches to go out', batchesOut);

    // While the dispatcher is locked out, stored batches are left for the command to find.
    const stored = await withoutDispatching(async () => {
      const outcomes = () =>
        cluster.query<{ isStored: boolean }>('SELECT outcome IS NOT NULL AS "isStored" FROM batches');
      await waitFor('every batch to be stored', async () => (await outcomes()).every(({ isStored }) => isStored));
      const runs = (await cluster.query('SELECT FROM runs WHERE experiment_id = $1', [id])).length;
      expect(runs).toBeGreaterThan(await doneOf(id));
      await (command === 'delete' ? client.delete(id) : client.control(id, command));
      return runs;
    });
    expect((await counted()) - before).toBe(stored);
  });

  test('cancel leaves more summaries than it can make at once to the dispatcher, which misses none', async () => {
    const id = await run(
      tinySweep({ seed: 36, runs: 2, sweep: { 'contract.strike': { from: 80, to: 120, count: 1500 } } }),
    );
    const { points } = await client.result(id);
    await cluster.query(
      `WITH forgotten AS (DELETE FROM summaries WHERE experiment_id = $1),
            stale AS (UPDATE points SET summarised = 0 WHERE experiment_id = $1)
       UPDATE experiments SET status = 'paused' WHERE id = $1`,
      [id],
    );
    await client.control(id, 'cancel');
    const lagging = () => cluster.query('SELECT FROM experiments WHERE summaries_lag');
    await waitFor('the summaries to catch up', async () => (await lagging()).length === 0);
    expect((await client.result(id)).points).toEqual(points);
  });

  test.each(['cancel', 'delete'] as const)('%s frees a core from a run that would take hours', async (command) => {
    const { id } = await client.submit(slowSweep(5e6, { runs: 1, sweep: undefined }));
    const holdsTheRun = `SELECT FROM batches WHERE worker_id IS NOT NULL AND ranges @> '[{"to": 1}]'`;
    expect(await client.point(id, 0)).toMatchObject({ runs: 0, mean: null });
    await waitFor('the run to start', async () => (await cluster.query(holdsTheRun)).length);
    await (command === 'delete' ? client.delete(id) : client.control(id, command));
    await run(tinySweep({ seed: 32 }), { fresh: true });
  });

  test('extend gives what more runs from the start would have, and a spec that says so', async () => {
    const id = await run(tinySweep({ seed: 33 }));
    expect((await client.extend(id, 35)).progress.total).toBe(105);
    await waitForEnd(client, id);
    const { spec, points } = await client.result(id);
    expect(spec.runs).toBe(35);
    expect(points.map((point) => point.runs)).toEqual([35, 35, 35]);
    expect(bitsOf(await allRuns(client, id))).toEqual(trueRuns(spec));
    await expect(client.extend(id, 10)).rejects.toThrow('already has 35 runs');
  });

  test('replay tells a true run from one whose last bit was changed', async () => {
    const id = await run(tinySweep({ seed: 34 }));
    expect(await client.replay(id, 1, 7)).toMatchObject({ point: 1, run: 7, identical: true });
    await cluster.query('UPDATE runs SET estimate = estimate * (1 + 2e-16::float8) WHERE experiment_id = $1', [id]);
    expect((await client.replay(id, 1, 7)).identical).toBe(false);
    await expect(client.replay(id, 1, 20)).rejects.toMatchObject({ status: 404 });
  });

  test('a newer engine’s experiment stays readable, and is never added to', async () => {
    const id = await run(tinySweep({ seed: 35 }));
    await cluster.query(`UPDATE experiments SET engine = '999' WHERE id = $1`, [id]);
    expect((await client.result(id)).points).toHaveLength(3);
    const commands = [
      () => client.control(id, 'resume'),
      () => client.control(id, 'retry'),
      () => client.extend(id, 50),
    ];
    for (const command of commands) await expect(command()).rejects.toThrow(/engine version 999.*Upgrade it/);
  });
});

describe('housekeeping', () => {
  const namesOf = async (filter) => (await client.experiments(filter)).items.map(({ name }) => name);

  test('an edit changes the labels everywhere, and nothing else', async () => {
    const id = await run(tinySweep({ name: 'draft', description: 'First try', tags: ['a', 'b'], seed: 50 }));
    const before = await client.result(id);
    const { spec } = await client.edit('draft', { name: ' final ', tag: ['c', 'a'], untag: ['b', 'absent'] });
    expect(spec).toEqual({ ...before.spec, name: 'final', tags: ['a', 'c'] });
    expect(await client.result('final')).toEqual({ ...before, name: 'final', spec });
    expect((await client.query({ query: 'name = final and tags = c' })).items).toHaveLength(3);

    const bare = await client.edit(id, { description: '', tags: [] });
    expect(planExperiment(bare.spec)).toMatchObject({ name: 'final', tags: [] });
    expect(bare.spec).not.toHaveProperty('description');
    const longest = '€'.repeat(2000);
    expect((await client.edit(id, { description: longest })).spec.description).toBe(longest);
  });

  test.each([
    [{}, 'nothing to change'],
    [{ name: ' ' }, 'empty'],
    [{ name: 'a\0' }, 'NUL'],
    [{ description: 'x'.repeat(2001) }, 'limit of 2,000'],
    [{ tag: ['x'], untag: ['x'] }, 'both added and removed'],
    [{ tags: ['x'], tag: Array.from({ length: 50 }, (_, i) => `t${i}`) }, 'limit of 50'],
    [{ tag: [[[[[]]]]] }, 'nested'],
    [{ seed: 2 }, 'seed'],
  ])('the edit %# is refused', async (edit, cause) => {
    await expect(client.edit('final', edit as object)).rejects.toMatchObject({
      status: 400,
      message: expect.stringContaining(cause),
    });
  });

  test('one bad id deletes nothing, and a name that is given twice deletes one experiment', async () => {
    const [older, newer] = [await run(tinySweep({ name: 'twin' })), await run(tinySweep({ name: 'twin' }))];
    await expect(client.deleteSeveral([older, 'no such', newer])).rejects.toThrow(/"no such".*Nothing was deleted/);
    expect(await client.deleteSeveral(['twin', 'twin', newer.slice(0, 8)])).toMatchObject({
      experiments: [{ id: newer }],
      namesakes: [{ name: 'twin', count: 1 }],
    });
    expect(await client.deleteSeveral(['twin'])).toMatchObject({ experiments: [{ id: older }], namesakes: [] });
  });

  test('an experiment computes the runs that it was about to copy from a deleted one', async () => {
    const sweep = tinySweep({ seed: 51 });
    const donor = await run(sweep);
    const id = await withoutDispatching(async () => {
      const { id } = await client.submit(sweep);
      expect(await cluster.query('SELECT FROM backlog WHERE experiment_id = $1 AND reusable', [id])).toHaveLength(3);
      await client.deleteSeveral([donor]);
      return id;
    });
    await waitForEnd(client, id);
    expect(bitsOf(await allRuns(client, id))).toEqual(trueRuns(sweep));
    expect((await client.point(id, 0)).reference!.price).toBeGreaterThan(0);
  });

  test('prune needs consent, a sound filter, and the status of what is still running', async () => {
    await run(tinySweep({ name: 'ended', tags: ['scrap'] }));
    const { id } = await client.submit(slowSweep(5, { name: 'going', tags: ['scrap'], runs: 100_000, seed: 52 }));
    await waitFor('it to run', async () => (await client.experiment(id)).status === 'running');
    for (const filter of [{}, { name: '' }, { since: '' }, { tags: 'scrap', status: 'completed' }]) {
      await expect(client.prune({ ...filter, yes: true } as object)).rejects.toMatchObject({ status: 400 });
    }
    expect((await client.prune({ tag: '', yes: true })).experiments).toEqual([]);
    const chosen = { experiments: [{ name: 'ended' }], spared: 1 };
    expect(await client.prune({ tag: 'scrap' })).toMatchObject({ ...chosen, deleted: false });
    expect(await namesOf({ tag: 'scrap' })).toEqual(['going', 'ended']);
    expect(await client.prune({ tag: 'scrap', yes: true })).toMatchObject({ ...chosen, deleted: true });
    await client.prune({ tag: 'scrap', status: 'running', yes: true });
    expect(await namesOf({ tag: 'scrap' })).toEqual([]);
  });

  test('the sizes add up to about the disk in use, and pruning gives it back', async () => {
    await cluster.query('VACUUM FULL');
    const { items } = await client.experiments({ limit: 1000 });
    const before = await client.storage();
    const [{ runs }] = await cluster.query<{ runs: number }>('SELECT count(*)::int AS runs FROM runs');
    expect(before).toMatchObject({ experiments: items.length, runs });
    const share = items.reduce((sum, { bytes }) => sum + bytes, 0) / before.bytes;
    expect(share).toBeGreaterThan(0.75);
    expect(share).toBeLessThan(1.35);

    await client.prune({ all: true, yes: true });
    expect((await client.storage()).bytes).toBeLessThan(before.bytes / 20);
    expect(await cluster.query('SELECT FROM runs UNION ALL SELECT FROM backlog UNION ALL SELECT FROM points')).toEqual(
      [],
    );
  });
});

test('a small experiment is not kept waiting by a huge one, and a higher priority takes the cores', async () => {
  const huge = await client.submit(slowSweep(20, { seed: 40, runs: 100_000 }));
  await waitFor('the huge one to be under way', () => doneOf(huge.id));
  await run(tinySweep({ seed: 41 }));

  const urgent = await client.submit(slowSweep(20, { seed: 42, runs: 100_000, priority: 1 }));
  await waitFor('the urgent one to be under way', () => doneOf(urgent.id));
  const [hugeBefore, urgentBefore] = [await doneOf(huge.id), await doneOf(urgent.id)];
  await waitFor('some batches of the urgent one', async () => (await doneOf(urgent.id)) > urgentBefore + 200);
  // At an equal share it would have gained about as many. It may gain the one batch that a core had just taken.
  expect((await doneOf(huge.id)) - hugeBefore).toBeLessThan(100);
  await Promise.all([client.delete(huge.id), client.delete(urgent.id)]);
});
