import { planExperiment, runsWanted, summarisePoint } from '@tailrun/experiment';
import { allRuns, bitsOf, slowSweep, tinySweep, trueRuns, waitFor } from '@tailrun/testing';
import { describe, expect, test } from 'vitest';
import { client, cluster, doneOf, outcomeOf, reusedOf, run } from './own-cluster';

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
