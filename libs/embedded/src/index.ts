export { createCluster } from './cluster';
export { EmbeddedError } from './embedded-error';
export { freePort } from './free-port';
export { joinEmbeddedPostgres, stopIfUnused, type EmbeddedPostgres } from './lease';
export { isRunning } from './processes';
export { ensureServer, stopServer, type Server } from './server';
