import { Redis } from 'ioredis';
import { expect, it } from 'vitest';
import { querySql, startPostgres, startRedis } from '../src';

it('gives a Postgres that keeps its data through a crash', async () => {
  const postgres = await startPostgres();
  const url = await postgres.createDatabase();
  await querySql(url, 'CREATE TABLE kept AS SELECT 7 AS value');
  await postgres.kill();
  await expect(querySql(url, 'SELECT 1')).rejects.toThrow(/ECONNREFUSED/);
  await postgres.restart();
  expect(await querySql(await postgres.createDatabase(url), 'SELECT value FROM kept')).toEqual([{ value: 7 }]);
  await postgres.stop();
});

it('gives a Redis that restarts empty', async () => {
  const redis = await startRedis();
  const client = new Redis(redis.url).on('error', () => {});
  await client.set('key', 'value');
  await redis.restart();
  expect(await client.get('key')).toBeNull();
  client.disconnect();
  await redis.stop();
});
