import { randomUUID } from 'node:crypto';
import { addToBacklog, insertExperiment, insertPoints, openDatabase, runRange } from '@tailrun/store';
import { startPostgres } from '@tailrun/testing';
import { afterAll, expect, test } from 'vitest';
import { BacklogCursor } from '../src/dispatch/backlog-cursor';
import { cutBatch } from '../src/dispatch/batch-cutter';

const postgres = await startPostgres();
const database = await openDatabase({ url: postgres.url });
const sql = database.manager;
afterAll(async () => {
  await database.destroy();
  await postgres.stop();
});

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const tasksOf = ({ ranges }) =>
  ranges.flatMap(({ point, from, to }) => times(to - from, (i) => ({ point, run: from + i })));

/** Every batch of points whose runs cost `costs` seconds, cut three in each pass. */
async function cutAll(costs, runs, { pace = 1, cores = 2, ranges = undefined } = {}) {
  const id = randomUUID();
  const pointCount = costs.length;
  const settings = { seed: 1, commonRandomNumbers: false, priority: 0, timeoutSeconds: 1, fresh: true, plugins: [] };
  const counts = { runs, pointCount, total: runs * pointCount, workLeft: 1 };
  await insertExperiment(sql, { id, name: '', tags: [], engine: '2', spec: {}, ...settings, ...counts });
  const blank = { parameters: {}, definition: {}, key: '', reuseKey: '', plugin: '', target: runs };
  const points = costs.map((roughSeconds, index) => ({ ...blank, index, roughSeconds }));
  await insertPoints(sql, id, points);
  await addToBacklog(sql, id, ranges ?? times(pointCount, (point) => runRange(point, -1, runs)), { reuse: false });

  const batches = [];
  for (let isDone = false; !isDone;) {
    const backlog = new BacklogCursor(sql, id, '');
    for (let turn = 0; turn < 3; turn++) {
      const batch = await cutBatch(backlog, { pace, pointCount }, { seconds: 0.8, cores });
      if (batch) batches.push(batch);
      else isDone = true;
    }
    await backlog.commit();
  }
  return batches;
}

test.each([
  ['one point', [1e-4], 5000],
  ['few points of unlike costs', [1e-4, 0.003, 2, 0.05], 30],
  ['more points than a page', times(300, (i) => 1e-3 * (1 + (i % 7) ** 2)), 12],
])('%s: every run and reference is cut once', async (_, costs, runs) => {
  const tasks = (await cutAll(costs, runs)).flatMap(tasksOf).sort((a, b) => a.point - b.point || a.run - b.run);
  expect(tasks).toEqual(costs.flatMap((_, point) => times(runs + 1, (i) => ({ point, run: i - 1 }))));
});

test.each([
  [10, 0.05, 1],
  [10, 1e-4, null],
  [500, 1e-3, 1],
])('each of %i points with runs of %f s has three within the first tenth of the sweep', async (count, cost, pace) => {
  const tasks = (await cutAll(Array(count).fill(cost), 100, { pace })).flatMap(tasksOf);
  const thirdRuns = tasks.slice(0, count * 10).filter(({ run }) => run === 2);
  expect(thirdRuns).toHaveLength(count);
});

test('a few points alternate, so that their runs are on average equally late', async () => {
  const runs = (await cutAll([0.005, 0.005, 0.005], 50)).flatMap(tasksOf).filter(({ run }) => run >= 0);
  expect(runs).toEqual(times(150, (i) => ({ point: i % 3, run: Math.floor(i / 3) })));
});

test('a reference price travels with a run, even one that fills the batch', async () => {
  expect((await cutAll([5, 5], 1)).map(({ ranges }) => ranges)).toEqual([[runRange(0, -1, 1)], [runRange(1, -1, 1)]]);
});

test('a point that is over in a moment takes one turn, and the turns of a large cluster are long', async () => {
  const turns = (batches) => batches.flatMap(({ ranges }) => ranges).length;
  expect(turns(await cutAll(Array(100).fill(1e-4), 10))).toBe(100);
  expect(turns(await cutAll(Array(50).fill(0.01), 83, { cores: 160 }))).toBeLessThanOrEqual(3 * 50);
});

test('a run that has crashed travels alone', async () => {
  const culprit = { ...runRange(1, 2, 3), faults: 1 };
  const batches = await cutAll([1e-3, 1e-3], 9, { ranges: [runRange(0, 0, 9), culprit, runRange(1, 3, 9)] });
  expect(batches.map(({ ranges }) => ranges)).toContainEqual([culprit]);
});
