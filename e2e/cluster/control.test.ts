import { allRuns, bitsOf, slowSweep, tinySweep, trueRuns, waitFor, waitForEnd, wideSweep } from '@tailrun/testing';
import { describe, expect, test } from 'vitest';
import { batchesOut, client, cluster, doneOf, run, url, withoutDispatching } from './own-cluster';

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
