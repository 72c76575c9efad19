import { randomBytes } from 'node:crypto';
import { TailrunClient, type Connection } from '@tailrun/client';
import type { ComputeOptions } from './commands/options';
import { startCoordinator } from './coordinator';
import * as environment from './environment';
import { badInput } from './exit';
import { unlessStuck } from './interrupt';
import { leanFetch } from './lean-fetch';
import { withDatabase } from './local/database';
import { joinRunningServer } from './local/running-server';
import { isSharedFromHere, withSharedServerOr } from './sharing/discovery';
import { asWorkerUrl } from './sharing/files';
import { note } from './terminal/output';

export interface Session {
  client: TailrunClient;
  /** The coordinator lives in this process, so what it computes stops when the command ends. */
  isOwn: boolean;
  /** Stops the runs under way in this process, and stores and counts those that had finished. */
  stopComputing?(): Promise<void>;
}

/** This process restarts the embedded database itself, and says what keeps it down. So no outage is a reason to leave. */
export function outageLimitMs({ isOwn }: Session, otherwiseMs: number): number {
  return isOwn && !environment.databaseUrl() ? Infinity : otherwiseMs;
}

interface SessionOptions extends ComputeOptions {
  /** Whether a coordinator of our own should compute runs. */
  computes?: boolean;
}

type Work<Result> = (session: Session) => Promise<Result>;

/** Every command is a client of a coordinator: that of TAILRUN_URL, a `serve` on the same home, or else one of its own. */
export async function withSession<Result>(work: Work<Result>, options: SessionOptions = {}): Promise<Result> {
  const onServer = ({ url, token }: Connection): Promise<Result> => {
    if (options.cores !== undefined) note(`--cores has no effect: the workers behind ${url} do the computing.`);
    return unlessStuck(work({ client: new TailrunClient({ url, token, fetch: leanFetch }), isOwn: false }));
  };
  const onOwn = (): Promise<Result> => withOwnCoordinator(work, options);

  const url = environment.coordinatorUrl();
  if (url) return onServer({ url, token: environment.token() });
  // A shell that has read worker.env holds a role that can do a worker's job and no other.
  if (asWorkerUrl(environment.databaseUrl())) return withSharedServerOr(onServer, refuseWorkerRole);
  if (environment.databaseUrl()) return onOwn();

  // A server here has cores and plug-ins of its own. One who asks for others gets a coordinator beside it.
  const mayJoin = options.cores === undefined && environment.pluginFiles(options.plugin).length === 0;
  if (!mayJoin && isSharedFromHere()) return onOwn();
  return withSharedServerOr(onServer, async () => {
    const joined = mayJoin && (await joinRunningServer());
    return joined ? unlessStuck(work({ client: joined, isOwn: false })) : onOwn();
  });
}

function refuseWorkerRole(): never {
  throw badInput(
    'TAILRUN_DATABASE_URL is that of worker.env, which serves only `tailrun worker`. ' +
      'For this command, set the variables of client.env, which lies beside it.',
  );
}

async function withOwnCoordinator<Result>(
  work: Work<Result>,
  { computes = false, cores, plugin }: SessionOptions,
): Promise<Result> {
  const settings = {
    redisUrl: environment.redisUrl(),
    host: '127.0.0.1',
    port: 0,
    apiOnly: true,
    // Keeps the machine's other users out.
    token: randomBytes(24).toString('hex'),
    cores: computes ? (cores ?? environment.usableCores()) : 0,
    pluginFiles: environment.pluginFiles(plugin),
    logLevel: environment.logLevel('silent'),
  };
  return withDatabase(async (databaseUrl) => {
    const coordinator = await startCoordinator({ ...settings, databaseUrl });
    try {
      const client = new TailrunClient({ url: coordinator.url, token: settings.token, fetch: leanFetch });
      const stopComputing = (): Promise<void> => coordinator.stopComputing({ drainSeconds: 0 });
      return await unlessStuck(work({ client, isOwn: true, stopComputing }));
    } finally {
      // Runs still under way belong to other experiments, or to a paused one. They go back to the queue.
      await coordinator.close({ drainSeconds: 0 });
    }
  });
}
