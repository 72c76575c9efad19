// Commands share one embedded server. Each holds a shared advisory lock as its lease, which Postgres drops when the
// command dies, however it dies. Whoever can take that lock exclusively is the last one, and stops the server.
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { clusterIn, createCluster } from './cluster';
import { EmbeddedError } from './errors';
import { ensureServer, livePostmaster, stopServer } from './server';

export interface EmbeddedPostgres {
  url: string;
  /** Gives up this lease. If it was the last, the server has stopped by the time this resolves. */
  leave(): Promise<void>;
}

interface Lease {
  url: string;
  port: number;
  session: pg.Client;
}

/** "tailrun" in ASCII. */
const LEASE_LOCK = 0x7461696c72756en;
const JOIN_ATTEMPTS = 20;

/** Starts or joins the Postgres under `home`, and starts it again should it die while the lease is held. */
export async function joinEmbeddedPostgres(home: string): Promise<EmbeddedPostgres> {
  const cluster = clusterIn(resolve(home));
  let hasLeft = false;
  let current: Promise<Lease | null>;

  function renewWhenLost(lease: Lease): Lease {
    lease.session.once('end', () => {
      // If it cannot be revived, those who use the database report that it is unreachable.
      if (!hasLeft) current = takeLease(cluster, lease.port).then(renewWhenLost, () => null);
    });
    return lease;
  }

  const first = await createCluster(cluster)
    .then(() => takeLease(cluster))
    .catch((error: Error) => {
      if (error instanceof EmbeddedError) throw error;
      throw new EmbeddedError(`Cannot keep data in ${home} (${error.message}). TAILRUN_HOME sets another folder.`);
    });
  current = Promise.resolve(renewWhenLost(first));

  return {
    url: first.url,
    async leave() {
      if (hasLeft) return;
      hasLeft = true;
      const lease = await current;
      if (lease) await release(cluster, lease);
    },
  };
}

/** Stops the server under `home` if it runs and nobody holds a lease. Says whether it is stopped now. */
export async function stopIfUnused(home: string): Promise<boolean> {
  const cluster = clusterIn(resolve(home));
  if (livePostmaster(cluster)) await release(cluster, await takeLease(cluster));
  return livePostmaster(cluster) === null;
}

async function takeLease(cluster: string, preferredPort?: number): Promise<Lease> {
  for (let attempt = 1; ; attempt++) {
    const { pid, port, url } = await ensureServer(cluster, { port: preferredPort });
    const session = new pg.Client({ connectionString: url, application_name: 'tailrun lease' });
    // A lost connection also fails the query under way, and emits `end`.
    session.on('error', () => {});
    try {
      await session.connect();
      await session.query(`SELECT pg_advisory_lock_shared(${LEASE_LOCK})`);
      // A server on its way down may still grant the lock, but has by then marked itself as stopping.
      const postmaster = livePostmaster(cluster);
      if (postmaster?.pid === pid && postmaster.isReady) return { url, port, session };
    } catch (error) {
      if (attempt >= JOIN_ATTEMPTS) {
        throw new EmbeddedError(`The embedded Postgres in ${cluster} refuses to connect: ${(error as Error).message}`);
      }
    }
    await session.end();
    await sleep(attempt * 20);
  }
}

async function release(cluster: string, { session }: Lease): Promise<void> {
  // Letting go first means that of two who leave together, one is sure to find itself the last.
  const isLast = await session
    .query(`SELECT pg_advisory_unlock_shared(${LEASE_LOCK})`)
    .then(() => session.query<{ taken: boolean }>(`SELECT pg_try_advisory_lock(${LEASE_LOCK}) AS taken`))
    .then(
      ({ rows }) => rows[0].taken,
      () => false,
    );
  if (isLast) await stopServer(cluster);
  await session.end();
}
