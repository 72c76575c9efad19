import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { clusterIn } from './cluster';
import { createCluster } from './create-cluster';
import { describeFullDisk, hasLessRoomThan } from './disk';
import { explain, FullDiskError } from './errors';
import type { ServerOptions } from './launch';
import { release, takeLease, type Lease } from './lease';
import { livePostmaster } from './postmaster';

export interface EmbeddedPostgres {
  url: string;
  /** Gives up this lease. If it was the last, the server has stopped by the time this resolves. */
  leave(): Promise<void>;
}

const RETRY_MS = 2000;
/** Less than this, and tables can hardly grow. */
const FULL_BYTES = 1e6;
/** A trouble that lasts is told once. It is told again if it comes back after this long. */
const QUIET_MS = 60_000;

/** Starts or joins the Postgres under `home`, and starts it again should it die while the lease is held. */
export async function joinEmbeddedPostgres(
  home: string,
  { onTrouble, onLaunch }: Pick<ServerOptions, 'onTrouble' | 'onLaunch'> = {},
): Promise<EmbeddedPostgres> {
  const cluster = clusterIn(resolve(home));
  const tell = withoutRepeats(onTrouble);
  const first = await createCluster(cluster, { onLaunch })
    .then(() => takeLease(cluster, { onTrouble: tell, onLaunch }))
    .catch((error: Error) => Promise.reject(explain(error, cluster)));

  const tellOfDisk = (): void => tell(`${describeFullDisk(cluster)} Work goes on when there is room.`);
  const diskWatch = setInterval(() => hasLessRoomThan(FULL_BYTES, cluster) && tellOfDisk(), RETRY_MS).unref();
  const leaving = new AbortController();
  const held = holdLease(cluster, first, leaving.signal, (error) =>
    error instanceof FullDiskError ? tellOfDisk() : tell(error.message),
  );
  return {
    url: first.url,
    leave() {
      clearInterval(diskWatch);
      leaving.abort();
      return held;
    },
  };
}

/** Takes a new lease whenever one is lost, for as long as that takes, and releases the last when `leaving` aborts. */
async function holdLease(
  cluster: string,
  first: Lease,
  leaving: AbortSignal,
  onFailure: (error: Error) => void,
): Promise<void> {
  const left = new Promise((resolve) => leaving.addEventListener('abort', resolve));
  let lease: Lease | null = first;
  for (;;) {
    await Promise.race([left, lease?.lost ?? sleep(RETRY_MS)]);
    if (leaving.aborted) break;
    lease = await takeLease(cluster, { port: first.port }).catch((error: Error) => {
      onFailure(explain(error, cluster));
      return null;
    });
  }
  if (lease) await release(cluster, lease);
}

function withoutRepeats(tell?: (message: string) => void): (message: string) => void {
  let last = { message: '', at: 0 };
  return (message) => {
    if (message !== last.message || performance.now() - last.at > QUIET_MS) tell?.(message);
    last = { message, at: performance.now() };
  };
}

/** Stops the server under `home` if it runs here and nobody holds a lease. Says whether none runs here now. */
export async function stopIfUnused(home: string): Promise<boolean> {
  const cluster = clusterIn(resolve(home));
  if (livePostmaster(cluster)) await release(cluster, await takeLease(cluster));
  return livePostmaster(cluster) === null;
}
