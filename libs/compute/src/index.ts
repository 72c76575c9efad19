export { ComputePool } from './compute-pool';
export type { Compute, Execution } from './compute-process';
export { loadPlugins } from './plugins';
export { processorKind } from './processor';
export type { Answer, Fault, Task } from './protocol';
