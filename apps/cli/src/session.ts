import { randomBytes } from 'node:crypto';
import { TailrunClient } from '@tailrun/client';
import type { ComputeOptions } from './commands/options';
import { startCoordinator } from './coordinator';
import * as environment from './environment';
import { unlessStuck } from './interrupt';
import { withDatabase } from './local/database';
import { joinRunningServer } from './local/running-server';
import { note } from './terminal/output';

export interface Session {
  client: TailrunClient;
  /** The coordinator lives in this process, so what it computes stops when the command ends. */
  isOwn: boolean;
}

/** This process restarts the embedded database itself, and says what keeps it down. So no outage is a reason to leave. */
export function outageLimitMs({ isOwn }: Session, otherwiseMs: number): number {
  return isOwn && !environment.databaseUrl() ? Infinity : otherwiseMs;
}

interface SessionOptions extends ComputeOptions {
  /** Whether a coordinator of our own should compute runs. */
  computes?: boolean;
}

/** Every command is a client of a coordinator: that of TAILRUN_URL, a local `serve`, or else one of its own. */
export async function withSession<Result>(
  work: (session: Session) => Promise<Result>,
  { computes = false, cores, plugin }: SessionOptions = {},
): Promise<Result> {
  const url = environment.coordinatorUrl();
  if (url) {
    if (cores !== undefined) note('--cores has no effect: the workers behind TAILRUN_URL do the computing.');
    return unlessStuck(work({ client: new TailrunClient({ url, token: environment.token() }), isOwn: false }));
  }

  // A running server has cores and plug-ins of its own. One who asks for others gets a coordinator beside it.
  const pluginFiles = environment.pluginFiles(plugin);
  const mayJoin = !environment.databaseUrl() && cores === undefined && pluginFiles.length === 0;
  const joined = mayJoin && (await joinRunningServer());
  if (joined) return unlessStuck(work({ client: joined, isOwn: false }));

  const settings = {
    redisUrl: environment.redisUrl(),
    host: '127.0.0.1',
    port: 0,
    // Keeps the machine's other users out.
    token: randomBytes(24).toString('hex'),
    cores: computes ? (cores ?? environment.usableCores()) : 0,
    pluginFiles,
    logLevel: environment.logLevel('silent'),
  };
  return withDatabase(async (databaseUrl) => {
    const coordinator = await startCoordinator({ ...settings, databaseUrl });
    try {
      return await unlessStuck(
        work({ client: new TailrunClient({ url: coordinator.url, token: settings.token }), isOwn: true }),
      );
    } finally {
      // Runs still under way belong to other experiments, or to a paused one. They go back to the queue.
      await coordinator.close({ drainSeconds: 0 });
    }
  });
}
