import { migrations } from '@tailrun/migrations';
import { querySql, startPostgres, type TestPostgres } from '@tailrun/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { isOutage, openDatabase, SchemaError, toJson } from '../src';

let postgres: TestPostgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.stop());

test('many processes may migrate an empty database at once', async () => {
  const url = await postgres.createDatabase();
  const databases = await Promise.all(Array.from({ length: 6 }, () => openDatabase({ url })));
  await Promise.all(databases.map((database) => database.destroy()));
  expect(await querySql(url, 'SELECT name FROM migrations')).toHaveLength(migrations.length);
});

test('a newer schema is refused, with nothing changed', async () => {
  const url = await postgres.createDatabase();
  await querySql(url, 'CREATE TABLE migrations (id serial, timestamp bigint, name varchar)');
  await querySql(url, `INSERT INTO migrations (timestamp, name) VALUES (9000000000000, 'FromTheFuture9000000000000')`);

  const refusal = await openDatabase({ url }).catch((error) => error);
  expect(refusal).toBeInstanceOf(SchemaError);
  expect(refusal.message).toMatch(/newer tailrun.*FromTheFuture/);
  expect(await querySql(url, `SELECT tablename FROM pg_tables WHERE schemaname = 'public'`)).toEqual([
    { tablename: 'migrations' },
  ]);
  expect(await querySql(url, 'SELECT name FROM migrations')).toHaveLength(1);
});

test('any text can be stored, and only what Postgres refuses is replaced', async () => {
  const [{ text }] = await querySql(postgres.url, `SELECT $1::jsonb #>> '{}' AS text`, [
    toJson('\0 \ud800 \\u0000 😀'),
  ]);
  expect(text).toBe('\ufffd \ufffd \\u0000 😀');
});

test('an outage is told from a mistake', async () => {
  const database = await openDatabase({ url: await postgres.createDatabase() });
  const failureOf = (statement: string) => database.query(statement).catch((error) => error);
  expect(isOutage(await failureOf('SELECT 1 / 0'))).toBe(false);
  expect(isOutage(new TypeError('a bug'))).toBe(false);
  expect(isOutage(await failureOf('SELECT pg_terminate_backend(pg_backend_pid())'))).toBe(true);
  await postgres.kill();
  expect(isOutage(await failureOf('SELECT 1'))).toBe(true);
  await database.destroy();
});
