import type { TailrunClient } from '@tailrun/client';
import type { ExperimentInfo } from '@tailrun/documents';
import { startPostgres, startRedis, TestCluster } from '@tailrun/testing';
import { buildProduct } from '../harness/suite';

/** Lends out a cluster with no process yet, on a Postgres that syncs to disk, and on Redis if asked. */
export async function withCluster<Result>(
  { redis: withRedis, connections = 300 }: { redis: boolean; connections?: number },
  use: (cluster: TestCluster) => Promise<Result>,
): Promise<Result> {
  buildProduct();
  const postgres = await startPostgres({ durable: true, settings: { max_connections: connections } });
  const redis = withRedis ? await startRedis() : undefined;
  const cluster = new TestCluster({ databaseUrl: postgres.url, redisUrl: redis?.url });
  try {
    return await use(cluster);
  } finally {
    await cluster.stop();
    await Promise.all([postgres.stop(), redis?.stop()]);
  }
}

/** Follows an experiment to its end as a user's command does, and fails unless it completed. */
export async function complete(client: TailrunClient, id: string): Promise<ExperimentInfo> {
  let last: ExperimentInfo | undefined;
  for await (const info of client.watch(id, { giveUpAfterMs: 60_000 })) last = info;
  if (last?.status !== 'completed') throw new Error(`The experiment ended as ${last?.status}`);
  return last;
}

/** A sweep's axis of `count` distinct points. */
export function strikes(count: number): object {
  return { 'contract.strike': { from: 80, to: 120, count } };
}
