import { once } from 'node:events';
import { plural } from '@tailrun/documents';
import type { WorkerOptions } from '@tailrun/worker';
import type { ComputeOptions } from '../commands/options';
import { startCoordinator } from '../coordinator';
import * as environment from '../environment';
import { badInput } from '../exit';
import { catchInterrupts } from '../interrupt';
import { withDatabase } from '../local/database';
import { publishAddress } from '../local/running-server';
import { note, printLines } from '../terminal/output';
import { neutralise } from '../terminal/text';

export async function serve({
  host,
  port,
  ...compute
}: ComputeOptions & { host: string; port: number }): Promise<void> {
  const settings = { ...serviceSettings(compute), host, port, token: environment.token() };
  const stopRequested = once(catchInterrupts(), 'abort');
  await withDatabase(async (databaseUrl) => {
    const coordinator = await startCoordinator({ ...settings, databaseUrl });
    try {
      const withdrawAddress = environment.databaseUrl() ? undefined : await publishAddress(coordinator.url);
      await printLines([`Dashboard and API at ${coordinator.url}`]);
      await stopRequested;
      withdrawAddress?.();
    } finally {
      await drain(coordinator);
    }
  }, warn);
}

export async function worker(compute: ComputeOptions): Promise<void> {
  if (environment.coordinatorUrl() && !environment.databaseUrl()) {
    throw badInput(
      "A worker talks to Postgres and Redis, not to TAILRUN_URL. Set the coordinator's TAILRUN_DATABASE_URL and " +
        'TAILRUN_REDIS_URL, or unset TAILRUN_URL to work on the embedded data.',
    );
  }
  const settings = serviceSettings(compute);
  const stopRequested = once(catchInterrupts(), 'abort');
  await withDatabase(async (databaseUrl) => {
    const { startWorker } = await import('@tailrun/worker');
    const node = await startWorker({ ...settings, databaseUrl });
    if (process.stderr.isTTY) note(`Taking runs on ${plural(settings.cores, 'core')}.`);
    await stopRequested;
    await drain(node);
  }, warn);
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
