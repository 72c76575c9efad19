// What 1.0.0 stored under engine 1 goes on under the present engine.
import type { TailrunClient } from '@tailrun/client';
import { ENGINE_VERSION } from '@tailrun/pricing';
import { openDatabase } from '@tailrun/store';
import {
  allRuns,
  bitsOf,
  meansOf,
  querySql,
  runTailrun,
  startPostgres,
  TestCluster,
  trueRuns,
  waitForEnd,
  type TestPostgres,
} from '@tailrun/testing';
import Papa from 'papaparse';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { restore } from './dumps';

let postgres: TestPostgres;
let cluster: TestCluster;
let client: TailrunClient;
let url: string;

beforeAll(async () => {
  postgres = await startPostgres();
  cluster = new TestCluster({ databaseUrl: await restore(postgres, '1.0.0') });
  ({ client, url } = await cluster.startCoordinator());
});
afterAll(async () => {
  await cluster.stop();
  await postgres.stop();
});

const isOld = ({ engine }) => engine === '1';
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

async function pointsAtEnd(id: string) {
  await waitForEnd(client, id);
  return (await client.result(id)).points;
}

test('the migration rewrites no run, so their number does not matter', async () => {
  const url = await restore(postgres, '1.0.0');
  const storage = () => querySql(url, `SELECT pg_relation_filenode('runs'), ctid::text, xmin::text FROM runs`);
  const before = await storage();
  await (await openDatabase({ url })).destroy();
  expect(await storage()).toEqual(before);
  expect(await querySql(url, 'SELECT DISTINCT engine FROM runs')).toEqual([{ engine: '1' }]);
});

test('a paused experiment goes on with its stored runs unchanged, and warns of the mixture', async () => {
  const stored = await allRuns(client, 'paused');
  await client.control('paused', 'resume');
  expect(await (await fetch(`${url}/metrics`)).text()).toContain('tailrun_backlog_runs 6\n');
  expect(await client.experiment('paused')).toMatchObject({ engine: '1', notices: [{ code: 'no-workers' }] });

  await cluster.startWorker();
  const points = await pointsAtEnd('paused');
  const { spec, ...info } = await client.experiment('paused');
  expect(info).toMatchObject({ status: 'completed', engine: ENGINE_VERSION, progress: { total: 15, done: 15 } });

  const runs = await allRuns(client, 'paused');
  expect(runs.filter(isOld)).toEqual(stored);
  expect(bitsOf(runs.filter(({ engine }) => engine === ENGINE_VERSION))).toEqual(
    trueRuns(spec).filter(({ run }) => run >= 3),
  );
  expect(runs.map(({ seed }) => seed)).toEqual(trueRuns(spec).map(({ seed }) => seed));
  expect(points.map(({ mean }) => mean)).toEqual(meansOf(spec, runs));

  const message = expect.stringContaining(`3 runs of engine version 1 and 2 runs of engine version ${ENGINE_VERSION}`);
  for (const point of points) {
    expect(point.warnings).toContainEqual({ code: 'mixed-engines', message });
    expect(point.reference?.price).toBeGreaterThan(0);
  }
  expect((await client.query({ query: 'warning = mixed-engines' })).items).toHaveLength(3);
});

test('CSV gives the engine after the columns of 1.0.0', async () => {
  const { stdout } = await runTailrun(['runs', 'paused', '--format', 'csv'], { env: { TAILRUN_URL: url } });
  const [header] = stdout.split('\n');
  expect(header).toMatch(/^point,run,.*,worker,diagnostics,warnings,error,engine\b/);
  const runs = Papa.parse(stdout, { header: true }).data;
  expect(runs.slice(2, 4)).toMatchObject([{ engine: '1' }, { engine: ENGINE_VERSION }]);
});

test('replay recomputes a new run, and names the release for an old one', async () => {
  expect(await client.replay('paused', 0, 3)).toMatchObject({ identical: true });
  await expect(client.replay('paused', 0, 2)).rejects.toMatchObject({
    status: 409,
    message: expect.stringMatching(/engine version 1,.*tailrun 1\.0\.0 recomputes it/),
  });
});

test('a new experiment reuses only those runs of a mixed point that are of its own engine', async () => {
  const { spec } = await client.experiment('paused');
  const { id } = await client.submit({ ...spec, name: 'again' });
  const points = await pointsAtEnd(id);
  expect(points.map(({ reused }) => reused)).toEqual([2, 2, 2]);
  expect(points.flatMap(codesOf)).not.toContain('mixed-engines');
  const runs = await allRuns(client, id);
  expect(runs.filter(isOld)).toEqual([]);
  expect(bitsOf(runs)).toEqual(trueRuns(spec));
});

test('a point with more runs, most of them old, does not hide a better one to copy from', async () => {
  const { spec } = await client.experiment('again');
  await client.extend('paused', 6);
  await waitForEnd(client, 'paused');
  const { id } = await client.submit({ ...spec, name: 'once more' });
  expect((await pointsAtEnd(id)).map(({ reused }) => reused)).toEqual([5, 5, 5]);
});

test("an extended experiment copies the present engine's runs, and no more of its old one's", async () => {
  // Under engine 1, `reused` has run 3 of the strike 100.
  const { spec } = await client.experiment('completed');
  const { id } = await client.submit({ ...spec, name: 'donor', runs: 5, sweep: { 'contract.strike': [90] } });
  expect((await pointsAtEnd(id))[0].reused).toBe(0);

  await client.extend('completed', 5);
  expect((await pointsAtEnd('completed')).map(({ reused }) => reused)).toEqual([2, 0, 0]);
  const added = (await allRuns(client, 'completed')).filter(({ run }) => run >= 3);
  expect(added.filter(isOld)).toEqual([]);
  expect(bitsOf(added)).toEqual(trueRuns({ ...spec, runs: 5 }).filter(({ run }) => run >= 3));
});

test('a precision target counts the runs of both engines', async () => {
  await client.extend('precision', 8);
  const [point] = await pointsAtEnd('precision');
  expect(point.runs).toBe(8);
  expect(codesOf(point)).toEqual(expect.arrayContaining(['mixed-engines', 'max-runs']));
});

test('an experiment that had no runs yet mixes nothing', async () => {
  await client.control('cancelled', 'resume');
  expect((await pointsAtEnd('cancelled')).flatMap(codesOf)).not.toContain('mixed-engines');
  expect(bitsOf(await allRuns(client, 'cancelled'))).toEqual(trueRuns((await client.experiment('cancelled')).spec));
});

test('a failed run is retried under the present engine, with its seed', async () => {
  const [{ seed }] = await allRuns(client, 'failed');
  await client.control('failed', 'retry');
  await waitForEnd(client, 'failed');
  expect(await allRuns(client, 'failed')).toMatchObject([{ seed, engine: ENGINE_VERSION }]);
});
