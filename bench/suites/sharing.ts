// How many workers `serve --share` carries, with the queue on its embedded Postgres and then on Redis.
// The workers are real and connect as remote ones do, but their cores only sleep.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseEnv } from 'node:util';
import { TailrunClient } from '@tailrun/client';
import { serveTailrun, startRedis, temporaryFolder, waitFor } from '@tailrun/testing';
import { startWorker, type RunningWorker } from '@tailrun/worker';
import pg from 'pg';
import { strikes } from '../cluster/services';
import { SimulatedPool, simulatedSweep } from '../cluster/simulated-pool';
import { printTable, printTargets, type Target } from '../harness/report';
import { buildProduct, type Suite } from '../harness/suite';

const CORES = 8;
/** The last is more than any server can store, and so finds its limit. */
const RUN_SECONDS = [1, 0.1, 0.002];

interface Load {
  runSeconds: number;
  runsPerSecond: number;
  /** The most that the workers held at once, and the most that they may. */
  connections: number;
  connectionLimit: number;
}

export const run: Suite = async ({ quick }) => {
  buildProduct();
  const rows = [];
  const targets: Target[] = [];
  for (const queue of ['Postgres', 'Redis']) {
    const redis = queue === 'Redis' ? await startRedis() : undefined;
    const { workers, loads } = await measureServer(redis?.url, quick ? 10 : 100, quick ? 4 : 15).finally(() =>
      redis?.stop(),
    );
    for (const { runSeconds, runsPerSecond, connections, connectionLimit } of loads) {
      const busy = (100 * runsPerSecond * runSeconds) / (workers * CORES);
      rows.push([
        queue,
        workers,
        runSeconds,
        runsPerSecond,
        busy,
        connections / workers,
        `${connections} of ${connectionLimit}`,
      ]);
      if (runSeconds === 1)
        targets.push({ name: `${workers} workers on ${queue}`, figure: busy, unit: '%', atLeast: 90 });
    }
  }
  const header = [
    'Queue',
    'Workers',
    'Seconds a run',
    'Runs a second',
    'Cores busy, %',
    'Connections a worker',
    'In all',
  ];
  printTable(`Simulated workers of ${CORES} cores on one shared server`, header, rows);
  printTargets('Cores kept busy by runs of a second', targets);
};

/** So many workers apply at once, as those of an array do, and the server takes those that it has room for. */
async function measureServer(
  redisUrl: string | undefined,
  applicants: number,
  seconds: number,
): Promise<{ workers: number; loads: Load[] }> {
  const home = temporaryFolder();
  const env = { TAILRUN_HOME: home, TAILRUN_REDIS_URL: redisUrl };
  const server = await serveTailrun(['--host=127.0.0.1', '--share', '--share-port=0', '--cores=0'], { env });
  const variables = (file: string): Record<string, string> =>
    parseEnv(readFileSync(join(home, file), 'utf8')) as Record<string, string>;
  const client = new TailrunClient({ url: server.url, token: variables('client.env').TAILRUN_TOKEN });
  const databaseUrl = variables('worker.env').TAILRUN_DATABASE_URL;
  const observer = new pg.Client(databaseUrl);
  const workers: RunningWorker[] = [];
  let runSeconds = 1;
  try {
    await observer.connect();
    const options = { databaseUrl, redisUrl, cores: CORES, logLevel: 'warn', isShared: true };
    const apply = async (): Promise<number> =>
      workers.push(await startWorker(options, new SimulatedPool(CORES, () => ({ cpuSeconds: runSeconds }))));
    for (const outcome of await Promise.allSettled(Array.from({ length: applicants }, apply))) {
      if (outcome.status === 'rejected' && !/is full/.test(outcome.reason)) throw outcome.reason;
    }
    const loads: Load[] = [];
    for (runSeconds of RUN_SECONDS) loads.push(await measureLoad(client, observer, runSeconds, seconds));
    return { workers: workers.length, loads };
  } finally {
    await Promise.all([observer.end(), ...workers.map((worker) => worker.close({ drainSeconds: 0 }))]);
    await server.process.stop();
  }
}

async function measureLoad(
  client: TailrunClient,
  observer: pg.Client,
  runSeconds: number,
  seconds: number,
): Promise<Load> {
  const { id } = await client.submit(simulatedSweep(runSeconds, { sweep: strikes(20), runs: 100_000 }));
  const count = async (): Promise<{ runs: number; at: number }> => ({
    runs: (await client.experiment(id)).progress.done,
    at: performance.now() / 1000,
  });
  await waitFor('the first runs', async () => (await count()).runs);
  await sleep(300 * seconds);

  const before = await count();
  let [connections, connectionLimit] = [0, 0];
  while (performance.now() / 1000 < before.at + seconds) {
    const { rows } = await observer.query(
      `SELECT rolconnlimit, (SELECT count(*)::int - 1 FROM pg_stat_activity WHERE usename = rolname) AS open
       FROM pg_roles WHERE rolname = current_user`,
    );
    [connections, connectionLimit] = [Math.max(connections, rows[0].open), rows[0].rolconnlimit];
    await sleep(250);
  }
  const after = await count();
  await client.control(id, 'cancel');
  return {
    runSeconds,
    runsPerSecond: (after.runs - before.runs) / (after.at - before.at),
    connections,
    connectionLimit,
  };
}
