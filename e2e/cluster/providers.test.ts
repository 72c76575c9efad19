// Servers as providers hand them out: with other defaults, behind a pooler or TLS, shared, and with narrow roles.
import { once } from 'node:events';
import { chmodSync, chownSync, copyFileSync, readFileSync, statSync } from 'node:fs';
import { connect, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import {
  allRuns,
  bitsOf,
  findPgBouncer,
  findRedisServer,
  freePort,
  querySql,
  runTailrun,
  selfSignedCertificate,
  startPgBouncer,
  startPostgres,
  startRedis,
  TestCluster,
  tinySweep,
  trueRuns,
  waitForEnd,
  type TestPostgres,
  type TestRedis,
} from '@tailrun/testing';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, test, type TestContext } from 'vitest';

const SWEEP = tinySweep({ name: 'sweep', runs: 4 });
const tls = selfSignedCertificate();

let postgres: TestPostgres;
let redis: TestRedis;

beforeAll(async () => {
  for (const install of [findRedisServer, findPgBouncer]) install();
  [postgres, redis] = await Promise.all([startPostgres(), startRedis({ 'maxmemory-policy': 'volatile-lru' })]);
  const { uid, gid } = statSync(postgres.data);
  for (const [name, source] of Object.entries({ 'server.crt': tls.certificate, 'server.key': tls.key })) {
    const file = join(postgres.data, name);
    copyFileSync(source, file);
    chownSync(file, uid, gid);
    chmodSync(file, 0o600);
  }
  await querySql(postgres.url, 'ALTER SYSTEM SET ssl = on');
  await postgres.restart();
});
afterAll(() => Promise.all([postgres.stop(), redis.stop()]));

function clusterOn({ onTestFinished }: TestContext, services: ConstructorParameters<typeof TestCluster>[0]) {
  const cluster = new TestCluster(services);
  onTestFinished(() => cluster.stop());
  return cluster;
}

async function expectTrueRuns({ client }) {
  const { id } = await client.submit(SWEEP);
  expect((await waitForEnd(client, id, 60_000)).status).toBe('completed');
  expect(bitsOf(await allRuns(client, id))).toEqual(trueRuns(SWEEP));
}

function expectJsonLog({ process }) {
  return process.stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).msg);
}

const list = (databaseUrl: string, env = {}) =>
  runTailrun(['list'], { env: { TAILRUN_DATABASE_URL: databaseUrl, ...env } });
const nameOf = (url: string) => new URL(url).pathname.slice(1);

describe.concurrent('Postgres', () => {
  test.for(['directly', 'through PgBouncer'])('with other defaults gives the same bits, %s', async (way, context) => {
    const direct = await postgres.createDatabase();
    const defaults = {
      extra_float_digits: 0,
      DateStyle: 'SQL, DMY',
      TimeZone: 'Asia/Kolkata',
      standard_conforming_strings: 'off',
      default_transaction_isolation: 'serializable',
    };
    for (const [name, value] of Object.entries(defaults)) {
      await querySql(direct, `ALTER DATABASE ${nameOf(direct)} SET ${name} = '${value}'`);
    }
    const bouncer = way === 'directly' ? undefined : await startPgBouncer(direct, { min_pool_size: 4 });
    context.onTestFinished(async () => void (await bouncer?.stop()));

    const start = Date.now();
    const coordinator = await clusterOn(context, { databaseUrl: bouncer?.url ?? direct }).startCoordinator({
      cores: 1,
    });
    await expectTrueRuns(coordinator);
    const { client } = coordinator;
    expect((await client.replay('sweep', 1, 2)).identical).toBe(true);
    const createdAt = Date.parse((await client.experiment('sweep')).createdAt);
    expect([createdAt >= start, createdAt <= Date.now()]).toEqual([true, true]);

    // A cursor holds a mean, which must come back exactly or the next page repeats or skips a point.
    const first = await client.query({ sort: 'mean', limit: 1 });
    const rest = await client.query({ sort: 'mean', cursor: first.next! });
    expect([...first.items, ...rest.items].map(({ index }) => index)).toEqual([2, 1, 0]);
    expect(expectJsonLog(coordinator).join()).not.toMatch(/retrying/);
    if (bouncer) expect(await querySql(bouncer.url, 'SHOW extra_float_digits')).toEqual([{ extra_float_digits: '0' }]);
  });

  test("holds two clusters, in the schemas that their URLs name, beside another application's tables", async (context) => {
    const url = await postgres.createDatabase();
    await querySql(url, 'CREATE SCHEMA a; CREATE SCHEMA b; CREATE TABLE runs (); CREATE TABLE migrations (batch int)');
    const inSchema = (schema: string) => `${url}&options=-c%20search_path%3D${schema}`;
    const [taken, missing] = await Promise.all([list(url), list(inSchema('c'))]);
    expect(taken).toMatchObject({ code: 1, stderr: expect.stringMatching(/"runs"[^]*search_path=SCHEMA/) });
    expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining('Create the schema') });

    const clusters = ['a', 'b'].map((schema) => clusterOn(context, { databaseUrl: inSchema(schema) }));
    const coordinators = await Promise.all(clusters.map((cluster) => cluster.startCoordinator({ cores: 1 })));
    await Promise.all(coordinators.map(expectTrueRuns));
    expect(await querySql(url, 'SELECT FROM a.runs UNION ALL SELECT FROM b.runs')).toHaveLength(24);
    expect(await querySql(url, 'SELECT DISTINCT queue FROM bullmq.meta')).toHaveLength(2);
  });

  test('serves a worker whose role has only what the manual grants', async (context) => {
    const databaseUrl = await postgres.createDatabase();
    const coordinator = await clusterOn(context, { databaseUrl }).startCoordinator();
    await querySql(databaseUrl, `CREATE ROLE tailrun_worker LOGIN PASSWORD 'sesame'`);
    const narrowUrl = Object.assign(new URL(databaseUrl), { username: 'tailrun_worker', password: 'sesame' }).href;
    const workers = clusterOn(context, { databaseUrl: narrowUrl });
    await expect(workers.startWorker()).rejects.toThrow(/permission denied[^]*"Roles"/);

    const manual = readFileSync(new URL('../../docs/cluster.md', import.meta.url), 'utf8');
    await querySql(databaseUrl, /```sql\n(GRANT[^`]+)```/.exec(manual)![1]);
    const worker = await workers.startWorker();
    await expectTrueRuns(coordinator);
    expect(expectJsonLog(worker)).toEqual(['Worker ready']);
  });

  describe('with a self-signed certificate', () => {
    const urlWith = (query: string, host = 'localhost') =>
      postgres.url.replace('127.0.0.1', host).replace(/\?.*/, `?${query}`);

    test.for([
      ['sslmode=require', 'localhost', /self-signed[^]*sslrootcert=FILE[^]*sslmode=no-verify/],
      ['sslrootcert=system&sslmode=require&uselibpqcompat=true', 'localhost', /self-signed/],
      [`sslmode=require&sslrootcert=${tls.certificate}`, '127.0.0.1', /host name that the certificate has/],
    ] as const)('is refused in case %#, with the remedies', async ([query, host, advice]) => {
      const { code, stderr } = await list(urlWith(query, host));
      expect([code, stderr]).toEqual([1, expect.stringMatching(advice)]);
      expect(stderr).toMatch(/^Cannot use Postgres/);
    });

    test.for([
      ['sslmode=no-verify', '127.0.0.1', {}],
      [`sslmode=verify-ca&uselibpqcompat=true&sslrootcert=${tls.certificate}`, '127.0.0.1', {}],
      ['sslrootcert=system', 'localhost', { SSL_CERT_FILE: tls.certificate }],
    ] as const)('is accepted in case %#', async ([query, host, env]) => {
      expect((await list(urlWith(query, host), env)).code).toBe(0);
    });

    test('carries a cluster, whose log is all JSON', async (context) => {
      const name = nameOf(await postgres.createDatabase());
      const databaseUrl = urlWith(`sslmode=require&sslrootcert=${tls.certificate}`).replace('/postgres?', `/${name}?`);
      const coordinator = await clusterOn(context, { databaseUrl }).startCoordinator({ cores: 1 });
      await expectTrueRuns(coordinator);
      expect(expectJsonLog(coordinator).join()).not.toContain('SECURITY');
      const sessions =
        'SELECT DISTINCT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE datname = $1 AND usename IS NOT NULL';
      expect(await querySql(postgres.url, sessions, [name])).toEqual([{ ssl: true }]);
    });
  });
});

describe.concurrent('Redis', () => {
  test('is reached through a TLS proxy that routes by server name, in the database that is named', async (context) => {
    const proxy = createServer({ cert: readFileSync(tls.certificate), key: readFileSync(tls.key) }, (client) => {
      if (client.servername !== 'localhost') return void client.destroy();
      const server = connect(redis.port, '127.0.0.1');
      for (const socket of [client, server]) socket.on('error', () => {});
      client.pipe(server).pipe(client);
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    context.onTestFinished(() => void proxy.close());
    const redisUrl = `rediss://localhost:${(proxy.address() as AddressInfo).port}/15`;
    const databaseUrl = await postgres.createDatabase();

    const env = { NODE_EXTRA_CA_CERTS: tls.certificate };
    const coordinator = await clusterOn(context, { databaseUrl, redisUrl, env }).startCoordinator({ cores: 1 });
    await expectTrueRuns(coordinator);
    expect(expectJsonLog(coordinator).join()).toContain('noeviction');
    const client = new Redis(redis.url);
    expect((await client.info('keyspace').finally(() => client.disconnect())).match(/db\d+/g)).toEqual(['db15']);

    expect((await list(databaseUrl, { TAILRUN_REDIS_URL: redisUrl })).stderr).toContain('NODE_EXTRA_CA_CERTS');
  });

  test.for(['/16', '/prod'])('is refused with the database %s, which it does not have', async (path) => {
    const { code, stderr } = await list(postgres.url, { TAILRUN_REDIS_URL: redis.url + path });
    expect([code, stderr]).toEqual([1, expect.stringContaining('End the URL in the number of a database')]);
  });

  test('is refused in cluster mode', async (context) => {
    const node = await startRedis({ 'cluster-enabled': 'yes', 'cluster-port': String(await freePort()) });
    context.onTestFinished(() => node.stop());
    const client = new Redis(node.url);
    await client.call('CLUSTER', 'ADDSLOTSRANGE', 0, 16383).finally(() => client.disconnect());
    const { code, stderr } = await list(postgres.url, { TAILRUN_REDIS_URL: node.url });
    expect([code, stderr]).toEqual([1, expect.stringContaining('it is a Redis Cluster')]);
  });
});
