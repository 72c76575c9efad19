// Apart from the schemas, so that the dashboard's bundle and the command's help need no zod.
export const STATUSES = ['queued', 'running', 'paused', 'completed', 'failed', 'cancelled'] as const;
export type Status = (typeof STATUSES)[number];

export function isActive({ status }: { status: Status }): boolean {
  return status === 'queued' || status === 'running';
}

export function hasEnded(status: Status): boolean {
  return status === 'completed' || status === 'failed' || status === 'cancelled';
}
