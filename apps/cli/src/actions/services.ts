import { once } from 'node:events';
import { plural } from '@tailrun/documents';
import { neutralise } from '@tailrun/documents/text';
import type { WorkerOptions } from '@tailrun/worker';
import { reportReady } from '../boot/settled';
import type { ComputeOptions } from '../commands/options';
import { startCoordinator } from '../coordinator';
import * as environment from '../environment';
import { badInput } from '../exit';
import { catchInterrupts } from '../interrupt';
import { withDatabase } from '../local/database';
import { publishAddress } from '../local/running-server';
import { withSharedServerOr } from '../sharing/discovery';
import { asWorkerUrl } from '../sharing/files';
import { note, printLines } from '../terminal/output';

interface ServeOptions extends ComputeOptions {
  host: string;
  port: number;
  share?: true;
  sharePort?: number;
}

export async function serve({ host, port, share: isShared, sharePort, ...compute }: ServeOptions): Promise<void> {
  const share = isShared && (await (await import('../sharing/share')).Share.prepare(host, sharePort));
  const settings = {
    ...serviceSettings(compute),
    host,
    port,
    token: environment.token(),
    ...share?.coordinatorOptions,
  };
  const stopRequested = once(catchInterrupts(), 'abort');
  await withDatabase(async (databaseUrl) => {
    const coordinator = await startCoordinator({ ...settings, databaseUrl });
    try {
      const aboutSharing = (await share?.open(databaseUrl, coordinator)) ?? [];
      const withdrawAddress = environment.databaseUrl() ? undefined : publishAddress(coordinator.url);
      await printLines([`Dashboard and API at ${coordinator.url}`, ...aboutSharing]);
      await stopRequested;
      withdrawAddress?.();
    } finally {
      await drain(coordinator).finally(() => share?.close());
    }
  }, warn);
}

export async function worker({ exitWhenIdle, ...compute }: ComputeOptions & { exitWhenIdle?: number }): Promise<void> {
  if (environment.coordinatorUrl() && !environment.databaseUrl()) {
    throw badInput(
      "A worker talks to Postgres and Redis, not to TAILRUN_URL. Set the coordinator's TAILRUN_DATABASE_URL and " +
        'TAILRUN_REDIS_URL, or unset TAILRUN_URL to work on the embedded data.',
    );
  }
  const settings = { ...serviceSettings(compute), idleSeconds: exitWhenIdle };
  const stopRequested = once(catchInterrupts(), 'abort');
  await withServices(async (urls) => {
    const { startWorker } = await import('@tailrun/worker');
    const node = await startWorker({ ...settings, ...urls, isShared: asWorkerUrl(urls.databaseUrl) !== undefined });
    reportReady();
    if (process.stderr.isTTY) note(`Taking runs on ${plural(settings.cores, 'core')}.`);
    const isIdle = await Promise.race([stopRequested.then(() => false), node.idle.then(() => true)]);
    await (isIdle ? node.close() : drain(node));
  });
}

/** Lends a worker the services of its variables, or of the server that shares this home, or else the embedded data. */
async function withServices(
  use: (urls: Pick<WorkerOptions, 'databaseUrl' | 'redisUrl'>) => Promise<void>,
): Promise<void> {
  const { ignoreClientVariables } = await import('@tailrun/embedded');
  const configured = environment.databaseUrl();
  if (!configured || asWorkerUrl(configured)) ignoreClientVariables();
  const own = (): Promise<void> => withDatabase((databaseUrl) => use({ databaseUrl }), warn);
  return configured ? own() : withSharedServerOr(({ databaseUrl, redisUrl }) => use({ databaseUrl, redisUrl }), own);
}

/** A service that has started turns the console's warnings into lines of its log. */
function warn(message: string): void {
  console.warn(neutralise(message));
}

async function drain(service: { close(): Promise<void> }): Promise<void> {
  if (process.stderr.isTTY) note('Finishing the runs under way. Ctrl-C again stops at once, and loses no stored run.');
  await service.close();
}

function serviceSettings({ cores, plugin }: ComputeOptions): Omit<WorkerOptions, 'databaseUrl'> {
  return {
    redisUrl: environment.redisUrl(),
    cores: cores ?? environment.usableCores(),
    pluginFiles: environment.pluginFiles(plugin),
    logLevel: environment.logLevel(process.stderr.isTTY ? 'warn' : 'info'),
  };
}
