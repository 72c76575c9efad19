export { calibratedCases, referenceCase, referenceCases, type ReferenceCase } from './reference-cases';
export { hardCases, hardPlugins, type HardCase } from './hard-cases';
export { knownPayoff, type KnownPayoff } from './known-payoffs';
export { freePort, isRunning } from '@tailrun/embedded';
export { launchBrowser } from './browser';
export { selfSignedCertificate } from './certificate';
export { Child, type ChildOptions, type Outcome } from './child';
export { atExit, temporaryFolder } from './cleanup';
export { allRuns, TestCluster, waitForEnd, type TestCoordinator, type TestWorker } from './cluster';
export { HUB_ADDRESS, Network } from './network';
export { exampleFile, ownHeston, plainEstimator, squareRootCev } from './own-plugins';
export { startPgBouncer } from './pgbouncer';
export { waitFor } from './poll';
export { querySql, startPostgres, type TestPostgres } from './postgres';
export { publicInterface } from './public-interface';
export { readEverything } from './read-everything';
export { startRedis, type TestRedis } from './redis';
export { Relay } from './relay';
export { buildCommit, FIRST_RELEASE, hasCommit } from './release';
export { startReplicatedPostgres, startReplicatedRedis, type Replicated } from './replicated';
export { canMount, mountSmallDisk, type SmallDisk } from './small-disk';
export {
  findChromium,
  findExampleInterpreters,
  findLinuxTool,
  findPdfLatex,
  findPgBouncer,
  findRedisServer,
  findRsvgConvert,
} from './system-packages';
export {
  bitsOf,
  meansOf,
  SLEEPY_ENV,
  SLEEPY_PLUGIN,
  sleepySweep,
  slowSweep,
  tinySweep,
  trueRuns,
  wideSweep,
  type RunBits,
} from './sweeps';
export { ownEnvironment, runTailrun, serveTailrun, spawnTailrun, TAILRUN_BIN } from './tailrun';
export { mangledExperiments, mangledQueries } from './mangling';
export { outputsCases, type OutputsCase } from './outputs-cases';
export { tradeCases, type TradeCase } from './trades-cases';
export { workbook, type WorkbookCell } from './workbook';
