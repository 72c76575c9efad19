// npm run dump: keeps what later releases must go on serving: a small database as this one writes it, with what the API
// says of it, and the names and types of its public interface. Run it for each release, once the version is set.
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { TailrunClient } from '@tailrun/client';
import { migrations } from '@tailrun/migrations';
import {
  publicInterface,
  readEverything,
  slowSweep,
  startPostgres,
  TestCluster,
  tinySweep,
  waitForEnd,
} from '@tailrun/testing';
import pg from 'pg';
import type { QueryRunner } from 'typeorm';

const { version } = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string };
const path = `e2e/stored-data/dumps/${version}`;
if (existsSync(`${path}.sql`))
  throw new Error(`${path}.sql is there already. Raise the version in package.json first.`);

const PLUGINS = ['examples/plugins/cev.js', 'examples/plugins/stratified.js'];
const BOOK = {
  model: {
    type: 'merton',
    asOf: '2027-01-04',
    spot: 100,
    rate: { times: ['3M', '1Y'], zeroRates: [0.04, 0.035] },
    cashDividends: [{ time: '2027-05-12', amount: 2 }],
    volatility: 0.2,
    lambda: 0.5,
    jumpMean: -0.1,
    jumpVolatility: 0.1,
  },
  contract: undefined,
  book: [
    {
      id: 'T-1',
      type: 'european',
      right: 'put',
      strike: 90,
      maturity: '2027-12-17',
      notional: -1000,
      reference: -2500,
    },
    { id: 'T-2', type: 'touch', knock: 'in', upper: 120, monitoring: ['3M', '6M'], maturity: '6M', paidAt: 'touch' },
  ],
  greeks: ['delta'],
  sweep: { 'model.spot': [95, 100] },
  commonRandomNumbers: true,
};
const OWN_METHODS = {
  model: { type: 'cev', spot: 100, rate: 0.05, sigma: 2, beta: 0.5 },
  estimator: { type: 'stratified', strata: 16, label: 'Stratified' },
  simulation: { steps: 4 },
  sweep: undefined,
};

const postgres = await startPostgres();
const cluster = new TestCluster({ databaseUrl: postgres.url, env: { TAILRUN_PLUGINS: PLUGINS.join() } });
try {
  const { client, url } = await cluster.startCoordinator();
  await fill(client);
  writeFileSync(`${path}.sql`, [await schemaSql(), ...(await dataSql())].join('\n'));
  writeFileSync(`${path}.json`, `${JSON.stringify(await readEverything(client))}\n`);
  const names = await publicInterface(resolve('dist'), url);
  writeFileSync(`e2e/released-programs/${version}.interface.txt`, `${names.join('\n')}\n`);
  copyFileSync('dist/index.d.ts', `e2e/released-types/${version}.d.ts`);
  console.log(`Kept ${version}. Now add what it exports to e2e/released-types/${version}.check.ts.`);
} finally {
  await cluster.stop();
  await postgres.stop();
}

/** An experiment in each state that can lie at rest, and with each kind of thing that is stored. */
async function fill(client: TailrunClient): Promise<void> {
  const run = async (fields: object, sweep = tinySweep): Promise<string> => {
    const { id } = await client.submit(sweep({ runs: 3, ...fields }));
    await waitForEnd(client, id);
    return id;
  };
  const worker = await cluster.startWorker();
  await run({ name: 'completed', tags: ['ünïcödé', "it's"], priority: 2, seed: Number.MAX_SAFE_INTEGER });
  await run({ name: 'reused', runs: 4, seed: Number.MAX_SAFE_INTEGER, sweep: { 'contract.strike': [100, 1000] } });
  await run({ name: 'precision', runs: { relativeError: 0.001, min: 2, max: 5 }, sweep: undefined });
  await run({ name: 'diagnostics', estimator: { type: 'subset', samples: 500 }, sweep: { 'contract.strike': [200] } });
  await run({ name: 'failed', runs: 1, sweep: undefined, timeoutSeconds: 0.05 }, (fields) => slowSweep(1e6, fields));
  await run({ name: 'outputs', greeks: ['delta', 'model.volatility'], risk: { level: 0.9 }, sweep: undefined });
  await run({ name: 'book', ...BOOK });
  await run({ name: 'plug-ins', ...OWN_METHODS });
  await client.edit(await run({ name: 'unedited', seed: 2 }), {
    name: 'edited',
    description: 'Figure 2',
    tag: ['kept'],
  });
  const paused = await run({ name: 'paused', commonRandomNumbers: true });
  await worker.process.stop();

  await client.extend(paused, 5);
  await client.control(paused, 'pause');
  await client.control((await client.submit(tinySweep({ name: 'cancelled', seed: 0 }))).id, 'cancel');
}

// The embedded Postgres has no pg_dump, so the schema is the migrations' own SQL as it stands today.
async function schemaSql(): Promise<string> {
  const statements = [
    'CREATE TABLE migrations (id serial PRIMARY KEY, timestamp bigint NOT NULL, name varchar NOT NULL)',
  ];
  const recorder = { query: async (statement: string) => void statements.push(statement) };
  for (const Migration of migrations) await new Migration().up(recorder as QueryRunner);
  return statements.map((statement) => `${statement.trimEnd().replace(/;$/, '')};\n`).join('');
}

/** The queue's tables are left out, since they are only transport. */
async function dataSql(): Promise<string[]> {
  const tables = await cluster.query<{ name: string }>(
    `SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public' ORDER BY 1`,
  );
  // As a replica, so that triggers and foreign keys leave the rows alone.
  const statements = ['SET session_replication_role = replica;'];
  for (const { name } of tables) {
    for (const { row } of await cluster.query<{ row: string }>(`SELECT stored::text AS row FROM ${name} stored`)) {
      statements.push(
        `INSERT INTO ${name} OVERRIDING SYSTEM VALUE SELECT (${pg.escapeLiteral(row).trim()}::${name}).*;`,
      );
    }
  }
  const sequences = await cluster.query<{ statement: string }>(
    `SELECT format('SELECT setval(%L, %s);', sequencename, last_value) AS statement FROM pg_sequences
     WHERE schemaname = 'public' AND last_value IS NOT NULL`,
  );
  return [...statements, ...sequences.map(({ statement }) => statement), ''];
}
