import { execFile } from 'node:child_process';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createCluster, ensureServer, isRunning, stopServer } from '@tailrun/embedded';
import pg from 'pg';
import { atExit, removeFolder, temporaryFolder } from './cleanup';
import { waitFor } from './poll';

export interface TestPostgres {
  /** Of the `postgres` database, as a superuser. */
  url: string;
  port: number;
  /** The server's data directory. */
  data: string;
  /** Makes a new database, empty or a copy of the one at `templateUrl`, and gives its URL. */
  createDatabase(templateUrl?: string): Promise<string>;
  /** Ends the server as a crash would: no checkpoint, and every connection cut. */
  kill(): Promise<void>;
  /** Starts it again on the same port and data, first killing it if it runs. */
  restart(): Promise<void>;
  /** Starts it again if it has stopped, as a supervisor would. */
  revive(): Promise<void>;
  /** Shuts it down cleanly, and starts it again once `meanwhile` has run. */
  whileStopped(meanwhile: () => unknown): Promise<void>;
  /** Restarts it as a standby of `primary`, whose history its data must share. */
  follow(primary: TestPostgres): Promise<void>;
  /** Ends it and deletes its data. */
  stop(): Promise<void>;
}

export interface PostgresOptions {
  durable?: boolean;
  settings?: Record<string, string | number>;
  /** The folder to keep its files in. */
  parent?: string;
  /** It starts with a copy of this server's files, and streams its log. */
  standbyOf?: TestPostgres;
}

/**
 * A Postgres of one's own on a free port. It skips fsync, which only a power cut would show;
 * benchmarks ask for `durable` to pay what users pay.
 */
export async function startPostgres({
  durable = false,
  settings,
  parent,
  standbyOf,
}: PostgresOptions = {}): Promise<TestPostgres> {
  const folder = parent ? mkdtempSync(join(parent, 'server-')) : temporaryFolder();
  const cluster = join(folder, 'postgres');
  const allSettings = { fsync: durable ? 'on' : 'off', ...settings };
  const data = join(cluster, 'data');
  if (standbyOf) {
    // With cp, which keeps the files' owner, and without blocking the relays of this process.
    await standbyOf.whileStopped(() => promisify(execFile)('cp', ['-a', join(standbyOf.data, '..'), cluster]));
    makeStandby(data, standbyOf);
  } else {
    await createCluster(cluster, { durable });
  }
  let server = await ensureServer(cluster, { settings: allSettings });
  const { url, port } = server;
  let databases = 0;

  const isUp = (): boolean => isRunning(server.pid, 'postgres');
  const crash = (): void => void (isUp() && process.kill(server.pid, 'SIGQUIT'));
  const withdrawCleanup = atExit(crash);

  async function kill(): Promise<void> {
    crash();
    await waitFor('Postgres to end', () => !isUp());
  }

  async function revive(): Promise<void> {
    server = await ensureServer(cluster, { port, settings: allSettings });
    if (server.port !== port) throw new Error(`Port ${port} was taken while Postgres was down`);
  }

  async function whileStopped(meanwhile: () => unknown): Promise<void> {
    await stopServer(cluster);
    await meanwhile();
    await revive();
  }

  return {
    url,
    port,
    data,
    kill,
    revive,
    whileStopped,
    follow: (primary) => whileStopped(() => makeStandby(data, primary)),
    async createDatabase(templateUrl) {
      const name = `test_${++databases}`;
      const template = templateUrl ? new URL(templateUrl).pathname.slice(1) : 'template1';
      await querySql(url, `CREATE DATABASE ${name} TEMPLATE ${pg.escapeIdentifier(template)}`);
      return Object.assign(new URL(url), { pathname: name }).href;
    },
    async restart() {
      await kill();
      await revive();
    },
    async stop() {
      await stopServer(cluster);
      withdrawCleanup();
      removeFolder(folder);
    },
  };
}

function makeStandby(data: string, primary: TestPostgres): void {
  writeFileSync(join(data, 'postgresql.auto.conf'), `primary_conninfo = '${primary.url}'\n`);
  writeFileSync(join(data, 'standby.signal'), '');
}

/** Runs one statement on a connection of its own. */
export async function querySql<Row extends pg.QueryResultRow>(
  url: string,
  sql: string,
  values?: unknown[],
): Promise<Row[]> {
  const client = new pg.Client({ connectionString: url });
  // A cut connection also rejects the query, which is where callers hear of it.
  client.on('error', () => {});
  await client.connect();
  try {
    return (await client.query<Row>(sql, values)).rows;
  } finally {
    await client.end();
  }
}
