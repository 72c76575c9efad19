import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  querySql,
  readEverything,
  runTailrun,
  startPostgres,
  TestCluster,
  tinySweep,
  waitForEnd,
  type TestPostgres,
} from '@tailrun/testing';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { DUMPS, releases, restore } from './dumps';

let postgres: TestPostgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.stop());

test('this release has a dump (npm run dump)', () => {
  const { version } = JSON.parse(readFileSync(join(DUMPS, '../../../package.json'), 'utf8'));
  expect(releases).toContain(version);
});

test.each(releases)('the data of release %s opens whole, and work goes on from it', async (release) => {
  const cluster = new TestCluster({ databaseUrl: await restore(postgres, release) });
  onTestFinished(() => cluster.stop());
  const { client } = await cluster.startCoordinator({ cores: 1 });
  // A later release may add fields, but may lose or change none.
  expect(await readEverything(client)).toMatchObject(JSON.parse(readFileSync(join(DUMPS, `${release}.json`), 'utf8')));

  const { id } = await client.submit(tinySweep());
  expect((await waitForEnd(client, id)).status).toBe('completed');
  await client.control('paused', 'resume');
  expect((await waitForEnd(client, 'paused')).progress).toEqual({ total: 15, done: 15, failed: 0 });
});

test('a command refuses the data of a newer release, and does not even set up its queue there', async () => {
  const url = await restore(postgres, releases[0]);
  await querySql(url, `INSERT INTO migrations (timestamp, name) VALUES (9000000000000, 'Later9000000000000')`);
  const { code, stderr } = await runTailrun(['list'], { env: { TAILRUN_DATABASE_URL: url } });
  expect([code, stderr]).toEqual([1, expect.stringContaining('written by a newer tailrun')]);
  expect(await querySql(url, `SELECT FROM pg_namespace WHERE nspname = 'bullmq'`)).toEqual([]);
});
