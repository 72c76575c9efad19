import { fileURLToPath } from 'node:url';
import { TailrunClient } from '@tailrun/client';
import { allRuns, runTailrun } from '@tailrun/testing';
import Papa from 'papaparse';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { useBrowser } from '../dashboard/pages';
import { startApi, TINY } from './api';

const AWKWARD = '=<img src=x onerror=alert(1)>, "a"';
const RISK = {
  ...TINY,
  estimator: { type: 'mc', samples: 10_000 },
  risk: { position: 'short' },
  sweep: { 'risk.level': ['90%', '99%'], 'estimator.type': ['mc', 'subset'] },
  runs: 20,
};
const NAMED = { ...TINY, estimator: 'named', runs: 20 };

const open = useBrowser();
let api, client, risk, named;
beforeAll(async () => {
  api = await startApi({ plugins: fileURLToPath(new URL('named-outputs.js', import.meta.url)) });
  client = new TailrunClient({ url: api.url });
  risk = await api.complete(RISK);
  named = await api.complete({ ...NAMED, book: [{ strike: 90 }, { strike: 110 }], commonRandomNumbers: true });
});
afterAll(() => api.stop());

const csv = async ({ id }, table) =>
  Papa.parse(await (await client.export(id, table, 'csv')).text(), { header: true }).data;
const found = async (query, more = {}) => (await client.query({ query, ...more })).items;

test('summarises each output over its runs, against its reference', async () => {
  const [point] = risk.points;
  const own = (await allRuns(client, risk.id)).filter((run) => run.point === 0);
  const mean = own.reduce((sum, run) => sum + run.outputs.valueAtRisk.estimate, 0) / 20;
  const reference = { value: expect.closeTo(Math.exp(-0.05) * 100 * Math.expm1(0.03 + 0.2 * 1.2815515655), 5) };
  expect(point.outputs.valueAtRisk).toMatchObject({ runs: 20, mean: expect.closeTo(mean, 10), reference });
  for (const { outputs, warnings } of risk.points) {
    expect(Object.keys(outputs)).toEqual(['valueAtRisk', 'expectedShortfall']);
    expect(warnings).toEqual([]);
    expect(outputs.expectedShortfall.relativeError).toBeLessThan(0.01);
    expect(Math.abs(outputs.expectedShortfall.reference.z)).toBeLessThan(4.5);
    expect(outputs.expectedShortfall.reference.coverage).toBeGreaterThanOrEqual(0.75);
  }
});

test('reuses runs with their outputs, but not those of a point that asked for none', async () => {
  const again = await api.complete(RISK);
  expect(again.points.map(({ reused, outputs }) => [reused, outputs])).toEqual(
    risk.points.map(({ outputs }) => [20, outputs]),
  );
  expect(await client.replay(again.id, 3, 1)).toMatchObject({ identical: true });

  const plain = await api.complete({ ...RISK, risk: undefined, sweep: undefined });
  expect(plain.points[0]).toMatchObject({ reused: 0, mean: risk.points[0].mean });
  expect(plain.points[0]).not.toHaveProperty('outputs');
  expect((await allRuns(client, plain.id))[0]).not.toHaveProperty('outputs');
});

test('keeps any name, and says which outputs some runs lack', () => {
  const [{ outputs, warnings }] = named.points;
  expect(Object.keys(outputs)).toEqual(['delta.2', 'delta.10', 'model.kappa', AWKWARD, 'constructor', 'sometimes']);
  expect(outputs.sometimes.runs).toBeLessThan(20);
  expect(warnings).toContainEqual({ code: 'missing-outputs', message: expect.stringContaining('"sometimes"') });
});

test('puts outputs after the other columns of a CSV file', async () => {
  const [point] = await csv(risk, 'points');
  const headers = Object.keys(point);
  expect(headers.indexOf('outputs.valueAtRisk.mean')).toBeGreaterThan(headers.indexOf('warnings'));
  expect(point).toMatchObject({
    'risk.level': '0.9',
    'outputs.valueAtRisk.mean': String(risk.points[0].outputs.valueAtRisk.mean),
  });
  const [run] = await csv(named, 'runs');
  expect(run).toMatchObject({ [`outputs.${AWKWARD}.estimate`]: '7', 'outputs.delta.2.stdError': '1' });
  const [total] = await csv(named, 'totals');
  expect(total['outputs.model.kappa.mean']).toBe('6');
});

test('finds and sorts points by their outputs', async () => {
  expect(await found('outputs.delta.2.mean < 0 and outputs.model.kappa = 3')).toHaveLength(2);
  expect(await found(`'outputs.${AWKWARD}.interval.0' = 7`)).toHaveLength(2);
  expect(await found('outputs.toString is not null')).toHaveLength(0);
  const sorted = await found(`id = ${risk.id} and risk.level = 99%`, { sort: 'outputs.valueAtRisk.cv', desc: true });
  expect(sorted.map(({ estimator }) => estimator.type)).toEqual(['mc', 'subset']);
  await expect(found('outputs.delta.meen < 0')).rejects.toThrow(/outputs\.NAME\.FIGURE/);
});

test('compares estimators on each output, at the same level', async () => {
  const { groups, outputGroups } = await client.compare([risk.id]);
  expect(groups.map(({ entries }) => entries.length)).toEqual([2, 2]);
  expect(outputGroups.map((group) => `${group.output} ${group.risk.level}`)).toEqual([
    'valueAtRisk 0.9',
    'valueAtRisk 0.99',
    'expectedShortfall 0.9',
    'expectedShortfall 0.99',
  ]);
  const [mc, subset] = risk.points.slice(2).map(({ outputs }) => outputs.valueAtRisk);
  const { varianceRatio, difference } = outputGroups[1].entries[1];
  expect(varianceRatio.value).toBeCloseTo(mc.variance / subset.variance, 8);
  expect(difference).toMatchObject({ value: expect.closeTo(subset.mean - mc.mean, 8), significant: false });
});

test("adds up a book's outputs with their correlation, but not its risks", async () => {
  const one = named.points[0].outputs['delta.2'];
  const twice = { mean: expect.closeTo(2 * one.mean, 10), stdError: expect.closeTo(2 * one.stdError, 10) };
  expect(named.totals[0].outputs['delta.2']).toMatchObject(twice);
  const [total] = (
    await api.complete({ ...TINY, risk: { level: 0.8 }, book: [{ strike: 90 }, { 'risk.level': '70%' }] })
  ).totals;
  expect(total).not.toHaveProperty('outputs');
  expect(total.warnings).toMatchObject([{ code: 'not-additive' }]);
});

test('runs to the precision of an output', async () => {
  const { points } = await api.complete({ ...NAMED, runs: { relativeError: '5%', output: 'delta' } });
  expect(points[0].runs).toBeGreaterThan(50);
  expect(points[0].outputs['delta.2'].relativeError).toBeLessThanOrEqual(0.05);
  const absent = await api.complete({ ...NAMED, runs: { relativeError: '5%', output: 'vega' } });
  expect(absent.points[0].warnings.map(({ code }) => code)).toContain('no-target-output');
  const misspelt = client.submit({ ...RISK, runs: { relativeError: '5%', output: 'var' } });
  await expect(misspelt).rejects.toThrow(/Use valueAtRisk or expectedShortfall/);
});

test('shows outputs in the terminal, and plots them in the dashboard', async () => {
  const { stdout } = await runTailrun(['show', risk.id], { env: { TAILRUN_URL: api.url } });
  expect(stdout).toMatch(/^valueAtRisk +0 +0\.9 +mc +31\.\d+ ± 0\.\d+ +31\.534/m);

  const page = await open(`${api.url}/experiments/${named.id}`);
  await page.getByLabel('Plot', { exact: true }).selectOption(AWKWARD);
  await page.getByRole('heading', { name: AWKWARD }).waitFor();
  await page.getByRole('region', { name: 'Outputs' }).getByRole('link', { name: 'delta.10' }).first().click();
  await page.getByRole('region', { name: 'Runs' }).getByRole('columnheader', { name: 'sometimes' }).waitFor();
});
