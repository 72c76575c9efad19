import { queueConnections } from '@tailrun/queue';
import { ServiceError } from '@tailrun/service';
import { lockAdmission, readWorkerGroups, recordHeartbeat, type WorkerGroup } from '@tailrun/store';
import type { DataSource } from 'typeorm';
import type { WorkerIdentity } from './worker-identity';

/** A store is a few milliseconds in each batch, so a few connections serve many cores and the heartbeat. */
export const POOL_SIZE = 3;

const NEWCOMER = { batches: [], activity: [], busyCores: 0, runsDone: 0, draining: false, trouble: null };

/**
 * Registers the worker if its role's connections are enough for it and the others when all are busy. Pools grow only
 * under load, so too many workers could all start, and would then starve each other and the coordinator.
 */
export function seekAdmission(database: DataSource, identity: WorkerIdentity): Promise<void> {
  return database.transaction(async (sql) => {
    const limit = await lockAdmission(sql);
    const groups = await readWorkerGroups(sql);
    const taken = groups.reduce((sum, group) => sum + group.workers * connectionsOf(group), 0);
    if (taken + connectionsOf(identity) > limit) {
      const remedy = identity.transport === 'postgres' ? 'a Redis for the queue' : 'a Postgres of your own';
      throw new ServiceError(
        `The shared server is full: its workers need ${taken} of its ${limit} connections, and this one needs ` +
          `${connectionsOf(identity)}. Start fewer workers with more cores each, or use ${remedy}.`,
      );
    }
    await recordHeartbeat(sql, { ...identity, ...NEWCOMER });
  });
}

/** There is a queue for the built-in runs, and one for each plug-in file. */
function connectionsOf({ transport, plugins }: Pick<WorkerGroup, 'transport' | 'plugins'>): number {
  return POOL_SIZE + queueConnections(transport) * (1 + new Set(plugins.map(({ hash }) => hash)).size);
}
