export { backUp, hasEmbeddedData, restore } from './backup';
export { createCluster } from './cluster';
export { BadBackupError, EmbeddedError } from './errors';
export { freePort } from './free-port';
export { joinEmbeddedPostgres, stopIfUnused, type EmbeddedPostgres } from './lease';
export { isRunning } from './processes';
export { ensureServer, stopServer, type Server } from './server';
