// A coordinator with one core, on a Postgres of its own, for the tests of the file that imports this.
import type { TailrunClient } from '@tailrun/client';
import { DISPATCH_LOCK, openDatabase } from '@tailrun/store';
import { startPostgres, TestCluster, waitForEnd, type TestPostgres } from '@tailrun/testing';
import { afterAll, beforeAll, expect } from 'vitest';

export let postgres: TestPostgres;
export let cluster: TestCluster;
export let client: TailrunClient;
export let url: string;

beforeAll(async () => {
  postgres = await startPostgres();
  cluster = new TestCluster({ databaseUrl: postgres.url });
  ({ client, url } = await cluster.startCoordinator({ cores: 1 }));
});
afterAll(async () => {
  await cluster.stop();
  await postgres.stop();
});

export async function run(experiment: object, options = {}): Promise<string> {
  const { id } = await client.submit(experiment, options);
  expect((await waitForEnd(client, id)).status).toBe('completed');
  return id;
}

export async function withoutDispatching<Result>(work: () => Promise<Result>): Promise<Result> {
  const database = await openDatabase({ url: postgres.url });
  const locked = database.transaction(async (sql) => {
    await sql.query('SELECT pg_advisory_xact_lock($1)', [DISPATCH_LOCK]);
    return work();
  });
  return locked.finally(() => database.destroy());
}

export const outcomeOf = (bits) => ({ warnings: [], ...bits });
export const doneOf = async (id: string) => (await client.experiment(id)).progress.done;
export const reusedOf = async (id: string) => (await client.result(id)).points.map((point) => point.reused);
export const batchesOut = async () => (await cluster.query('SELECT FROM batches')).length;
