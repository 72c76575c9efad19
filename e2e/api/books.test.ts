import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TailrunClient, withBook } from '@tailrun/client';
import { allRuns, runTailrun, temporaryFolder, waitFor, workbook } from '@tailrun/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startApi, TINY } from './api';

let api, client;
beforeAll(async () => {
  api = await startApi();
  client = new TailrunClient({ url: api.url });
});
afterAll(() => api.stop());

/** The mean and standard error of the book's value in each run, which assume nothing about how its rows correlate. */
async function summedRunByRun({ id, points }, isIncluded = (_point) => true) {
  const sums: number[] = [];
  for (const { point, run, estimate } of await allRuns(client, id)) {
    if (isIncluded(points[point])) sums[run] = (sums[run] ?? 0) + estimate!;
  }
  const mean = sums.reduce((a, b) => a + b) / sums.length;
  const variance = sums.reduce((squares, sum) => squares + (sum - mean) ** 2, 0) / (sums.length - 1);
  return { mean: expect.closeTo(mean, 10), stdError: expect.closeTo(Math.sqrt(variance / sums.length), 10) };
}

test('the errors of repeated rows add up, and those of others add in squares', async () => {
  const book = [
    { id: 'a', strike: 100 },
    { id: 'b', strike: 100 },
    { id: 'c', strike: 90 },
    { id: 'never', strike: 1e4 },
  ];
  const { points, totals } = await api.complete({ ...TINY, book });
  const [a, b, c] = points;
  expect([b.label, b.mean]).toEqual(['b', a.mean]);
  expect(totals).toMatchObject([
    {
      parameters: {},
      mean: expect.closeTo(2 * a.mean + c.mean, 10),
      stdError: expect.closeTo(Math.hypot(2 * a.stdError, c.stdError), 10),
      warnings: [{ code: 'no-hits', message: expect.stringContaining('never') }],
    },
  ]);
});

test('under common random numbers, each total has the error of its sum run by run', async () => {
  const book = [{ strike: 100 }, { strike: 90 }, { right: 'put' }];
  const result = await api.complete({ ...TINY, book, commonRandomNumbers: true, sweep: { 'model.spot': [95, 105] } });
  for (const [index, spot] of [95, 105].entries()) {
    const expected = await summedRunByRun(result, ({ model }) => model.spot === spot);
    expect(result.totals[index]).toMatchObject({ parameters: { 'model.spot': spot }, ...expected });
  }
  const csv = await (await client.export(result.id, 'totals', 'csv')).text();
  expect(csv).toContain(`model.spot,mean,stdError,interval.0,interval.1,warnings\n95,${result.totals[0].mean},`);

  const runs = await (await client.export(result.id, 'runs', 'csv')).text();
  expect(runs).toMatch(/^point,.*,contract\.strike,model\.spot,contract\.right\n0,0,.*,100,95,call\n/);
  expect(runs).toMatch(new RegExp(`,${TINY.contract.strike},105,put\\n$`));
});

test('a row reuses the runs of its point, whose built-in reference its own does not displace', async () => {
  const own = await api.complete({
    ...TINY,
    seed: 7,
    book: [{ id: '=own', reference: 10.5, 'estimator.label': 'Crude' }],
  });
  const plain = await api.complete({ ...TINY, seed: 7 });
  expect(own.points[0].reference).toMatchObject({ price: 10.5, bias: own.points[0].mean - 10.5 });
  expect(plain.points[0]).toMatchObject({ reused: 5, mean: own.points[0].mean });
  expect(plain.points[0].reference.price).toBeCloseTo(10.4506, 4);
  expect(plain).not.toHaveProperty('totals');

  const found = await client.query({ query: 'label = "=own" and estimator.label contains crude and reference = 10.5' });
  expect(found.items).toMatchObject([{ experiment: { id: own.id }, label: '=own' }]);
  expect(await (await client.export(own.id, 'points', 'csv')).text()).toMatch(/^index,label,.*\n0,'=own,/);
});

test('a form brings its book along, and no path is opened', async () => {
  const experiment = JSON.stringify({ ...TINY, book: 'package.json' });
  await expect(client.check(experiment)).rejects.toThrow('No file came with the experiment');

  const form = (strike) =>
    withBook(
      experiment,
      new File(
        [
          workbook({
            Trades: [
              ['strike', 'Desk'],
              [strike, 'A'],
            ],
          }) as BlobPart,
        ],
        'mine.xlsx',
      ),
    );
  const refusal = await client.check(form(-1)).catch((error) => error.problem);
  expect(refusal.errors).toMatchObject([{ file: 'mine.xlsx', row: 2, column: 1, field: 'contract.strike' }]);
  const submitted = await client.submit(form(90));
  expect(submitted).toMatchObject({
    spec: { book: [{ 'contract.strike': 90 }] },
    warnings: [{ code: 'unknown-columns' }],
  });
  await waitFor('its end', async () => (await client.experiment(submitted.id)).status === 'completed');
});

test('the command names the row and column of a mistake far down a book, and nothing is stored', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'long.json'), JSON.stringify({ ...TINY, book: 'trades.csv' }));
  writeFileSync(join(folder, 'trades.csv'), `Title\nid,strike\n${'a,100\n'.repeat(300)}b,-1`);
  const { code, stderr } = await runTailrun(['run', 'long.json'], { cwd: folder, env: { TAILRUN_URL: api.url } });
  expect([code, stderr]).toEqual([2, expect.stringMatching(/^trades.csv: row 303, column B: contract.strike/)]);
  expect((await client.experiments({ name: 'long' })).items).toEqual([]);
});

test('the command finds the book beside the experiment, and prints labels and the total', async () => {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'desk.json'), JSON.stringify({ ...TINY, book: 'trades.csv' }));
  writeFileSync(join(folder, 'trades.csv'), 'ID;Strike\nT-1;99,5\nT-2;110\n');
  const { code, stdout } = await runTailrun(['run', join(folder, 'desk.json')], { env: { TAILRUN_URL: api.url } });
  expect(code).toBe(0);
  expect(stdout).toMatch(/label +mean ± error[^]*T-1 [^]*T-2 [^]*total ± error\n[\d.]+ ± [\d.]+/);
});
