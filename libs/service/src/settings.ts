import { InvalidInput } from '@tailrun/experiment';

export interface CloseOptions {
  /** How long runs in progress may go on. The default is TAILRUN_DRAIN_SECONDS, or 20. */
  drainSeconds?: number;
}

/** How long a worker that is told to stop lets its runs go on. */
export function drainSeconds(): number {
  return numberFromEnvironment('TAILRUN_DRAIN_SECONDS', { fallback: 20, min: 0, max: 604_800 });
}

/** The memory past which a compute process is ended. */
export function runMemoryMb(): number {
  return Math.round(numberFromEnvironment('TAILRUN_RUN_MEMORY_MB', { fallback: 4096, min: 128, max: 1_048_576 }));
}

function numberFromEnvironment(
  field: string,
  { fallback, min, max }: Record<'fallback' | 'min' | 'max', number>,
): number {
  const value = Number(process.env[field] || fallback);
  if (value >= min && value <= max) return value;
  throw new InvalidInput([{ field, message: `Give a number from ${min} to ${max}.` }]);
}
