import type { CoordinatorOptions, RunningCoordinator } from '@tailrun/coordinator';
import { reportReady } from './boot/settled';

/** Starts a coordinator in this process, with a worker of `cores` beside it unless that is 0. */
export async function startCoordinator(options: CoordinatorOptions & { cores: number }): Promise<RunningCoordinator> {
  const coordinator = await import('@tailrun/coordinator');
  const worker = options.cores > 0 ? await import('@tailrun/worker') : undefined;
  const startLocalWorker = worker && (() => worker.startWorker(options));
  const running = await coordinator.startCoordinator({ ...options, startLocalWorker });
  reportReady();
  return running;
}
