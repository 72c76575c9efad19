import { InvalidInput } from '@tailrun/experiment';
import { LEAST_RUN_MB, computeMemoryMb } from './allotment';

const USUAL_RUN_MB = 4096;

export interface CloseOptions {
  /** How long runs in progress may go on. The default is TAILRUN_DRAIN_SECONDS, or 20. */
  drainSeconds?: number;
}

/** How long a worker that is told to stop lets its runs go on. */
export function drainSeconds(): number {
  return numberFromEnvironment('TAILRUN_DRAIN_SECONDS', { fallback: 20, min: 0, max: 604_800 });
}

export interface MemoryLimit {
  mb: number;
  /** Where it comes from, for the user who must raise it. */
  source: string;
}

/** The memory of all of a worker's compute processes together. It is Infinity unless Slurm or a cgroup limits it. */
export function workerMemory(): MemoryLimit {
  return { mb: Math.floor(computeMemoryMb()), source: "all that this worker's runs have between them" };
}

/** The memory past which one compute process is ended. */
export function runMemory(whole = workerMemory()): MemoryLimit {
  const source = 'TAILRUN_RUN_MEMORY_MB';
  if (!process.env[source] && whole.mb < USUAL_RUN_MB) return whole;
  const mb = numberFromEnvironment(source, { fallback: USUAL_RUN_MB, min: LEAST_RUN_MB, max: 1_048_576 });
  return { mb: Math.round(mb), source };
}

function numberFromEnvironment(
  field: string,
  { fallback, min, max }: Record<'fallback' | 'min' | 'max', number>,
): number {
  const value = Number(process.env[field] || fallback);
  if (value >= min && value <= max) return value;
  throw new InvalidInput([{ field, message: `Give a number from ${min} to ${max}.` }]);
}
