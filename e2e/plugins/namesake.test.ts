// A stored point keeps its contract when a plug-in and a built-in one share a name.
import { join } from 'node:path';
import type { TailrunClient } from '@tailrun/client';
import {
  allRuns,
  bitsOf,
  startPostgres,
  TestCluster,
  tinySweep,
  trueRuns,
  waitForEnd,
  type TestPostgres,
} from '@tailrun/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';

const PLUGIN = { args: ['--plugin', join(import.meta.dirname, 'namesake.js')] };
const contract = { type: 'barrier', right: 'call', strike: 100, knock: 'out', upper: 130, monitoring: 1, maturity: 1 };
const spec = tinySweep({ contract, sweep: undefined, runs: 2 });

let postgres: TestPostgres;
let cluster: TestCluster;
let plain: TailrunClient;
let equipped: TailrunClient;

beforeAll(async () => {
  postgres = await startPostgres();
  cluster = new TestCluster({ databaseUrl: postgres.url });
  [{ client: plain }, { client: equipped }] = await Promise.all([
    cluster.startCoordinator(),
    cluster.startCoordinator({ ...PLUGIN, cores: 1 }),
  ]);
  await plain.submit({ ...spec, name: 'built-in' });
  await equipped.submit({ ...spec, name: 'own' });
  await equipped.extend('built-in', 3);
  await plain.extend('own', 3);
  for (const name of ['built-in', 'own']) await waitForEnd(plain, name);
});
afterAll(async () => {
  await cluster.stop();
  await postgres.stop();
});

test('one worker computes each with its own payoff, and gives only the built-in one a reference price', async () => {
  expect(bitsOf(await allRuns(plain, 'built-in'))).toEqual(trueRuns({ ...spec, runs: 3 }));
  expect((await plain.point('built-in', 0)).reference?.price).toBeGreaterThan(0);
  const own = { runs: 3, reused: 0, mean: expect.closeTo(7 * Math.exp(-0.05), 12), reference: null };
  expect(await plain.point('own', 0)).toMatchObject(own);
});

test('a replay uses the stored contract, or none', async () => {
  for (const name of ['built-in', 'own']) expect((await equipped.replay(name, 0, 2)).identical).toBe(true);
  await expect(plain.replay('own', 0, 2)).rejects.toThrow('lacks the module');
});

test('history knows the fields of both, whichever is loaded', async () => {
  for (const client of [plain, equipped]) {
    const names = async (query) => (await client.query({ query })).items.map(({ experiment }) => experiment.name);
    expect(await names('contract.payout = cash')).toEqual(['own']);
    expect(await names('contract.lower is null and contract.knock != in')).toEqual(['own', 'built-in']);
  }
});
