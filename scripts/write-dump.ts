// npm run dump: keeps a small database as this release writes it, with what the API says of it.
// Run it for each release. The tests migrate and read every dump that is kept.
import { readFileSync, writeFileSync } from 'node:fs';
import type { TailrunClient } from '@tailrun/client';
import { migrations } from '@tailrun/migrations';
import { readEverything, slowSweep, startPostgres, TestCluster, tinySweep, waitForEnd } from '@tailrun/testing';
import pg from 'pg';
import type { QueryRunner } from 'typeorm';

const { version } = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string };
const path = `e2e/stored-data/dumps/${version}`;

const postgres = await startPostgres();
const cluster = new TestCluster({ databaseUrl: postgres.url });
try {
  const { client } = await cluster.startCoordinator();
  await fill(client);
  writeFileSync(`${path}.sql`, [await schemaSql(), ...(await dataSql())].join('\n'));
  writeFileSync(`${path}.json`, `${JSON.stringify(await readEverything(client))}\n`);
  console.log(`Wrote ${path}.sql and ${path}.json`);
} finally {
  await cluster.stop();
  await postgres.stop();
}

/** An experiment in each state that can lie at rest. */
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
