import type { Status } from './result';

// Apart from the schemas, so that the dashboard's bundle needs no zod.

export function hasEnded(status: Status): boolean {
  return status === 'completed' || status === 'failed' || status === 'cancelled';
}
