import { isDiskFull, isReadOnly } from '@tailrun/postgres';
import { isRedisFull } from '@tailrun/queue';

export type Service = 'Postgres' | 'The queue';

/** Why work cannot be done, as a notice. It quotes nothing of the server, so anyone may be shown it. */
export interface Outage {
  code: string;
  message: string;
}

export const DISK_FULL: Outage = {
  code: 'disk-full',
  message: "The database's disk is full. Nothing stored is lost, and work goes on by itself once there is room.",
};
const READ_ONLY: Outage = {
  code: 'database-read-only',
  message: 'The database takes no writes, as during a failover. Work goes on by itself once it does.',
};
const DATABASE_UNREACHABLE: Outage = {
  code: 'database-unreachable',
  message: 'The coordinator cannot reach its database. Try again shortly.',
};
const QUEUE_FULL: Outage = {
  code: 'queue-full',
  message: "Redis's memory or disk is full. The runs go on by themselves once there is room.",
};
const QUEUE_UNREACHABLE: Outage = {
  code: 'queue-unreachable',
  message: 'The coordinator cannot reach the queue. The runs go on by themselves once it is back.',
};

/** The queue may be on Postgres, so it is the error that says what is wrong, more than who met it. */
export function diagnose(service: Service, error: unknown): Outage {
  if (isDiskFull(error)) return DISK_FULL;
  if (isReadOnly(error)) return READ_ONLY;
  if (isRedisFull(error)) return QUEUE_FULL;
  return service === 'Postgres' ? DATABASE_UNREACHABLE : QUEUE_UNREACHABLE;
}

export function isUnreachable(outage: Outage): boolean {
  return outage === DATABASE_UNREACHABLE || outage === QUEUE_UNREACHABLE;
}
