import { migrations } from '@tailrun/migrations';
import { isOutage } from '@tailrun/postgres';
import { querySql, startPostgres, type TestPostgres } from '@tailrun/testing';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { openDatabase, SchemaError, toJson } from '../src';

let postgres: TestPostgres;
beforeAll(async () => void (postgres = await startPostgres()));
afterAll(() => postgres.stop());

test('many processes may migrate an empty database at once', async () => {
  const url = await postgres.createDatabase();
  const databases = await Promise.all(Array.from({ length: 6 }, () => openDatabase({ url })));
  await Promise.all(databases.map((database) => database.destroy()));
  expect(await querySql(url, 'SELECT name FROM migrations')).toHaveLength(migrations.length);
});

async function open(url: string, upgrade = true): Promise<void> {
  await (await openDatabase({ url, upgrade })).destroy();
}

const record = (url, table, name) =>
  querySql(url, `INSERT INTO ${table} (timestamp, name) VALUES (${name.slice(-13)}, '${name}')`);

test('a newer schema is refused, with nothing changed', async () => {
  const url = await postgres.createDatabase();
  await querySql(url, 'CREATE TABLE migrations (id serial, timestamp bigint, name varchar)');
  for (const name of [new migrations[0]().name, 'FromTheFuture9000000000000']) await record(url, 'migrations', name);

  const refusal = await openDatabase({ url }).catch((error) => error);
  expect(refusal).toBeInstanceOf(SchemaError);
  expect(refusal.message).toMatch(/newer tailrun.*FromTheFuture/);
  expect(await querySql(url, `SELECT tablename FROM pg_tables WHERE schemaname = 'public'`)).toEqual([
    { tablename: 'migrations' },
  ]);
  expect(await querySql(url, 'SELECT name FROM migrations')).toHaveLength(2);
});

test.each([
  ['of the same shape', `SELECT 1 AS id, 9000000000000 AS timestamp, 'AddUsers9000000000000' AS name`],
  ['of another shape', `SELECT 1 AS id, 'create_users_table' AS migration, 1 AS batch`],
  ['that is empty', `SELECT 1 AS id, 1 AS timestamp, '' AS name WHERE false`],
])("another application's migrations table %s is left alone", async (_, rows) => {
  const url = await postgres.createDatabase();
  await querySql(url, `CREATE TABLE migrations AS ${rows}`);
  await open(url);
  await open(url, false);
  expect(await querySql(url, 'TABLE migrations')).toEqual(await querySql(url, rows));

  await record(url, 'tailrun_migrations', 'FromTheFuture9000000000000');
  await expect(open(url)).rejects.toThrow(/newer tailrun.*FromTheFuture/);
});

test("an application that has come to share tailrun's migrations table can be parted from it", async () => {
  const url = await postgres.createDatabase();
  await open(url);
  await record(url, 'migrations', 'AddUsers1500000000000');
  await open(url);

  await record(url, 'migrations', 'AddOrders9000000000000');
  await expect(open(url)).rejects.toThrow('Sharing a database');
  await querySql(url, 'CREATE TABLE tailrun_migrations (LIKE migrations INCLUDING ALL)');
  await querySql(url, `INSERT INTO tailrun_migrations SELECT * FROM migrations WHERE name <> 'AddOrders9000000000000'`);
  await open(url);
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
