import type { CoordinatorOptions, RunningCoordinator } from '@tailrun/coordinator';

/** Starts a coordinator in this process, with a worker of `cores` beside it unless that is 0. */
export async function startCoordinator(options: CoordinatorOptions & { cores: number }): Promise<RunningCoordinator> {
  const coordinator = await import('@tailrun/coordinator');
  if (options.cores === 0) return coordinator.startCoordinator(options);
  const { startWorker } = await import('@tailrun/worker');
  return coordinator.startCoordinator({ ...options, startLocalWorker: () => startWorker(options) });
}
