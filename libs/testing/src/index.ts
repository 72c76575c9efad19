export { referenceCase, referenceCases, type ReferenceCase } from './reference-cases';
export { freePort, isRunning } from '@tailrun/embedded';
export { Child, type ChildOptions, type Outcome } from './child';
export { atExit, temporaryFolder } from './cleanup';
export { waitFor } from './poll';
export { querySql, startPostgres, type TestPostgres } from './postgres';
export { startRedis, type TestRedis } from './redis';
export { findChromium } from './system-packages';
export { runTailrun, serveTailrun, spawnTailrun, TAILRUN_BIN } from './tailrun';
