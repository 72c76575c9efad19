import type { Log } from '@tailrun/service';
import { takeWorkerChanges, type Sql } from '@tailrun/store';

/** Logs each worker that has gone silent without signing off, or has come back. One coordinator does so, once. */
export async function logLostWorkers(sql: Sql, log: Log): Promise<void> {
  for (const { id: worker, host, isLost, seenAt, activity } of await takeWorkerChanges(sql)) {
    if (isLost) log.warn('A worker was lost: it was killed, froze or was cut off', { worker, host, seenAt, activity });
    else log.warn('A lost worker is back', { worker, host });
  }
}
