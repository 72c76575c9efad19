import { querySql, startPostgres, waitFor } from '@tailrun/testing';
import { Queue, Worker } from 'bullmq';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { connectionOf, prepareTransport } from '../src/transport';

test("renewing a worker's jobs cannot deadlock with a statement that locks them in another order", async () => {
  const postgres = await startPostgres();
  const options = { databaseUrl: postgres.url, engine: '1', onError() {} };
  await prepareTransport(options);
  const queue = new Queue('runs', connectionOf(options, 'producer')).on('error', options.onError);
  const worker = new Worker('runs', null, connectionOf(options, 'consumer')).on('error', options.onError);
  const rival = new pg.Client(postgres.url);
  onTestFinished(async () => {
    await rival.end();
    await Promise.all([queue.close(), worker.close(true)]);
    await postgres.stop();
  });
  await rival.connect();
  for (const jobId of ['a', 'b']) {
    await queue.add('batch', {}, { jobId });
    await worker.getNextJob('token');
  }

  const lock = (id: string) => rival.query('SELECT FROM bullmq.job WHERE id = $1 FOR UPDATE NOWAIT', [id]);
  await rival.query('BEGIN');
  await lock('b');
  const renewing = worker.getBackend().extendLocks(['a', 'b', 'gone'], ['token', 'token', 'token'], 10_000);
  const waiting = `SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock'`;
  await waitFor('the renewal to wait', async () => (await querySql(postgres.url, waiting)).length);
  await lock('a');
  await rival.query('COMMIT');
  expect(await renewing).toEqual(['gone']);
});
