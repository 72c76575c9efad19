export { startWorker, type CloseOptions, type RunningWorker, type WorkerOptions } from './start-worker';
export { loadPlugins } from './plugins';

// What the coordinator shares with the worker.
export { ComputePool } from './compute/compute-pool';
export type { Compute } from './compute/compute-process';
export { connect, ServiceError, type ServiceUrls } from './service/connect';
export { Log } from './service/log';
export { describeError, Secrets } from './service/secrets';
export { Repeater, waitAtMost } from './service/timing';
