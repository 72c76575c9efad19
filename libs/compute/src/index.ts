export { ComputePool } from './compute-pool';
export type { Compute, Execution } from './compute-process';
export { loadPlugins } from './plugins';
export type { Answer, Fault, Task } from './protocol';
