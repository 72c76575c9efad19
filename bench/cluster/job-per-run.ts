import { estimate, type Point } from '@tailrun/pricing';
import type { TestCluster } from '@tailrun/testing';
import {
  createPostgresBackend,
  createRedisBackend,
  Queue,
  Worker,
  type BackendFactory,
  type ConnectionOptions,
} from 'bullmq';
import pg from 'pg';
import { timeWall } from '../harness/timing';

/** Enough jobs at once for their commits to share a sync to disk. */
const CONCURRENCY = 16;
/** Jobs are added in rounds, because a long backlog slows the Postgres backend tenfold. */
const ROUND = 250;

/** The obvious design, as a baseline: one BullMQ job and one insert for each run. Gives runs stored per second. */
export async function jobPerRunRate({ services }: TestCluster, point: Point, runs: number): Promise<number> {
  const { databaseUrl, redisUrl } = services;
  const backend = (redisUrl ? createRedisBackend : createPostgresBackend) as BackendFactory;
  const connection = (
    redisUrl ? { url: redisUrl } : { connectionString: databaseUrl, migrate: true }
  ) as ConnectionOptions;
  const pool = new pg.Pool({ connectionString: databaseUrl, max: CONCURRENCY });
  await pool.query('CREATE TABLE baseline (seed integer PRIMARY KEY, result json)');

  const store = async ({ data: seed }: { data: number }): Promise<void> => {
    await pool.query('INSERT INTO baseline VALUES ($1, $2)', [seed, estimate(point, { seed })]);
  };
  const queue = new Queue('baseline', { connection, defaultJobOptions: { removeOnComplete: true } }, backend);
  const worker = new Worker('baseline', store, { connection, concurrency: CONCURRENCY }, backend);
  await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);

  const { wallSeconds } = await timeWall(
    () =>
      new Promise((resolve, reject) => {
        let [added, completed] = [0, 0];
        const addRound = (): void => {
          const jobs = Array.from({ length: Math.min(ROUND, runs - added) }, () => ({ name: 'run', data: ++added }));
          if (jobs.length > 0) queue.addBulk(jobs).catch(reject);
        };
        worker.on('failed', (_job, error) => reject(error));
        worker.on('completed', () => {
          if (++completed === runs) resolve(runs);
          else if (completed % ROUND === ROUND / 2) addRound();
        });
        addRound();
      }),
  );
  await Promise.all([worker.close(), queue.close()]);
  await pool.end();
  return runs / wallSeconds;
}
