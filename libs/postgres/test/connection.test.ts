import { querySql, Relay, startPgBouncer, startPostgres, waitFor, type TestPostgres } from '@tailrun/testing';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, test, type TestContext } from 'vitest';
import { isOutage, poolConfig } from '../src';

let postgres: TestPostgres;
let bouncer: Awaited<ReturnType<typeof startPgBouncer>>;
beforeAll(async () => {
  postgres = await startPostgres();
  bouncer = await startPgBouncer(postgres.url);
});
afterAll(() => Promise.all([bouncer.stop(), postgres.stop()]));

const WAYS = ['directly', 'through PgBouncer'];
/** Long enough for the server to be asked about it. */
const LONG_STATEMENT = 'SELECT 1 AS one FROM pg_sleep(7)';

async function poolOn({ onTestFinished }: TestContext, way: string, url = postgres.url) {
  const relay = await Relay.start(way === 'directly' ? postgres.port : Number(new URL(bouncer.url).port));
  const pool = new pg.Pool(poolConfig(relay.reroute(url))).on('error', () => {});
  onTestFinished(() => pool.end().finally(() => relay.stop()));
  return { pool, relay };
}

describe.concurrent('a connection', () => {
  test.for(WAYS)('waits for a long statement, %s', async (way, context) => {
    const { pool, relay } = await poolOn(context, way);
    expect((await pool.query(LONG_STATEMENT)).rows).toEqual([{ one: 1 }]);
    expect(relay.accepted).toBeGreaterThan(1);
  });

  test.for(WAYS)('waits for one too where the server tracks no statements, %s', async (way, context) => {
    const url = await postgres.createDatabase();
    await querySql(url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} SET track_activities = off`);
    const { pool } = await poolOn(context, way, url);
    expect((await pool.query(LONG_STATEMENT)).rows).toEqual([{ one: 1 }]);
  });

  test('waits for one too when the server admits no one else', async (context) => {
    const url = await postgres.createDatabase();
    const { pool } = await poolOn(context, 'directly', url);
    await pool.query('SELECT 1');
    await querySql(postgres.url, `ALTER DATABASE ${new URL(url).pathname.slice(1)} ALLOW_CONNECTIONS false`);
    const [long, refused] = await Promise.all([pool.query(LONG_STATEMENT), pool.query('SELECT 1').catch((e) => e)]);
    expect([long.rows, isOutage(refused)]).toEqual([[{ one: 1 }], true]);
  });

  test.for(WAYS)(
    'that goes silent is given up with its idle peers, and its locks are freed, %s',
    async (way, context) => {
      const { pool, relay } = await poolOn(context, way);
      const lock = WAYS.indexOf(way);
      const holder = await pool.connect();
      await Promise.all([1, 2, 3].map(() => pool.query('SELECT 1')));
      await holder.query('BEGIN');
      await holder.query('SELECT pg_advisory_xact_lock($1)', [lock]);

      relay.silence();
      const failure = await holder.query('SELECT 1').catch((error) => error);
      holder.release();
      expect([failure.message, isOutage(failure)]).toEqual(['The connection went silent', true]);
      await waitFor('the pool to be empty', () => pool.totalCount === 0, { timeoutMs: 1000 });
      await pool.query('SELECT pg_advisory_xact_lock($1)', [lock]);
    },
  );

  test('is given up when new ones go unanswered too', async (context) => {
    const { pool, relay } = await poolOn(context, 'directly');
    await pool.query('SELECT 1');
    relay.silence();
    relay.targetPort = null;
    await expect(pool.query('SELECT 1')).rejects.toThrow('went silent');
  });

  test('behind a pooler commits a lone statement, and goes on after one that fails', async (context) => {
    const url = await postgres.createDatabase();
    const client = await (await poolOn(context, 'through PgBouncer', url)).pool.connect();
    await client.query('CREATE TABLE kept (value int PRIMARY KEY)');
    const inserts = await Promise.allSettled(
      [1, 1, 2].map((value) => client.query('INSERT INTO kept VALUES ($1)', [value])),
    );
    await client.query('VACUUM kept');
    client.release();
    expect(inserts.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect(await querySql(url, 'SELECT value FROM kept ORDER BY 1')).toEqual([{ value: 1 }, { value: 2 }]);
  });
});
