export { backUp, hasEmbeddedData, restore } from './backup';
export { createCluster } from './create-cluster';
export { BadBackupError, EmbeddedError } from './errors';
export { freePort } from './free-port';
export { openGateway, type Gateway } from './gateway';
export { joinEmbeddedPostgres, stopIfUnused, type EmbeddedPostgres } from './join';
export { ignoreClientVariables } from './lease';
export { isRunning } from './processes';
export { ensureServer, stopServer, type Server } from './server';
