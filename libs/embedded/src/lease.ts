// Commands share one embedded server. Each holds a shared advisory lock as its lease, which Postgres drops when the
// command dies, however it dies. Whoever can take that lock exclusively is the last one, and stops the server.
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { isFromHere, keepClaim, readClaims } from './claims';
import { EmbeddedError } from './errors';
import type { ServerOptions } from './launch';
import { livePostmaster } from './postmaster';
import { isRunning } from './processes';
import { ensureServer, signalServer, stopServer, type Server } from './server';

export interface Lease extends Server {
  session: pg.Client;
  /** Resolves when the session has ended, for whatever reason. */
  lost: Promise<void>;
}

/** "tailrun" in ASCII. */
const LEASE_LOCK = 0x7461696c72756en;
const JOIN_ATTEMPTS = 20;

/** What pg takes from the environment where a URL is silent. The user has set these for some other server. */
const CLIENT_VARIABLES = [
  ...['PGOPTIONS', 'PGREPLICATION', 'PGBINARY', 'PGCLIENT_ENCODING'],
  ...['PGSSLNEGOTIATION', 'PGCONNECT_TIMEOUT', 'PGAPPNAME'],
];

export function ignoreClientVariables(): void {
  for (const name of CLIENT_VARIABLES) Reflect.deleteProperty(process.env, name);
}

export async function takeLease(cluster: string, options?: ServerOptions): Promise<Lease> {
  ignoreClientVariables();
  for (let attempt = 1; ; attempt++) {
    const server = await ensureServer(cluster, options);
    const session = new pg.Client({ connectionString: server.url, application_name: 'tailrun lease' });
    // A lost connection also fails the query under way, and emits `end`.
    session.on('error', () => {});
    const lost = new Promise<void>((resolve) => session.once('end', resolve));
    try {
      await session.connect();
      await session.query(`SELECT pg_advisory_lock_shared(${LEASE_LOCK})`);
      // A server on its way down may still grant the lock, but has by then marked itself as stopping.
      const postmaster = livePostmaster(cluster);
      if (postmaster?.pid === server.pid && postmaster.isReady) {
        keepClaimsUntil(lost, cluster, server);
        return { ...server, session, lost };
      }
    } catch (error) {
      if (attempt >= JOIN_ATTEMPTS) {
        throw new EmbeddedError(`The embedded Postgres in ${cluster} refuses to connect: ${(error as Error).message}`);
      }
    }
    await session.end();
    await sleep(attempt * 20);
  }
}

/** Once a successor has taken over, our server writes to files that nobody will read, and must confirm no more. */
function keepClaimsUntil(lost: Promise<void>, cluster: string, { pid }: Server): void {
  const endServer = (): void => void (isRunning(pid, 'postgres') && signalServer(cluster, pid, 'QUIT'));
  for (const claim of readClaims(cluster).filter(isFromHere)) void lost.then(keepClaim(claim, endServer));
}

export async function release(cluster: string, { session }: Lease): Promise<void> {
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
